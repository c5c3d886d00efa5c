"""Find files whose names were written on a system that ignores letter case."""

from pathlib import Path

from hydroflex.errors import InputError


def find(folder: Path, *names: str) -> Path | None:
    """The path `folder / name / name ...`, with each name in any letter case."""
    for name in names:
        try:
            matches = sorted(path for path in folder.iterdir() if path.name.lower() == name.lower())
        except OSError:
            return None
        if not matches:
            return None
        if folder / name in matches:
            matches = [folder / name]
        if len(matches) > 1:
            raise InputError(
                f"{folder}: {matches[0].name} and {matches[1].name} differ only in letter case. Remove one of them."
            )
        folder = matches[0]
    return folder
