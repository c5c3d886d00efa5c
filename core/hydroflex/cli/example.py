"""`hydroflex example`.

An example is `NAME.toml`, whose first comment describes it, and its companions: the files and folders
called `NAME`, `NAME.*` or `NAME_*`, and any others that the case names.
"""

import os
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from hydroflex.errors import InputError, suggestion


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to copy here.")] = None,
) -> None:
    """List the shipped examples, or copy one into this folder."""
    folder = _folder()
    names = sorted(path.stem for path in folder.glob("*.toml"))
    if name is None:
        for each in names:
            typer.echo(f"{each:{max(map(len, names))}}  {_description(folder / f'{each}.toml')}")
        return
    name = name.removesuffix(".toml")
    if name not in names:
        raise InputError(f"there is no example '{name}'. {suggestion(name, names)}")
    files = [path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file()]
    text = (folder / f"{name}.toml").read_text(encoding="utf-8")
    borrowed = [path for path in files if f'"{path}"' in text and _owner(path, names) != name]
    files = [path for path in files if _owner(path, names) == name and "__pycache__" not in path.parts]
    files += [path for path in borrowed if not (path.is_file() and path.read_bytes() == (folder / path).read_bytes())]
    _copy_here(folder, files)
    typer.echo(f"Wrote {', '.join(map(str, files))}. Next: hydroflex build {name}.toml -o {name}.fmu")


def _folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    # A wheel carries the examples in the package; an editable install has them in the checkout.
    return package / "examples" if (package / "examples").is_dir() else package.parents[1] / "examples"


def _description(case: Path) -> str:
    lines = case.read_text(encoding="utf-8").splitlines()
    return next((line.lstrip("# ") for line in lines if line.startswith("#")), "")


def _owner(path: Path, names: list[str]) -> str:
    owners = (name for name in names if f"{path.parts[0]}.".startswith((f"{name}.", f"{name}_")))
    return max(owners, key=len, default="")


def _copy_here(folder: Path, files: list[Path]) -> None:
    from hydroflex.files import atomic_path

    for path in files:
        if os.path.lexists(path):
            raise InputError(f"{path}: this file exists already. Move it away, or work in another folder.")
    with ExitStack() as all_or_none:
        for path in files:
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(
                    f"{path.parent}: cannot be created ({error.strerror}). Work in another folder."
                ) from error
            all_or_none.enter_context(atomic_path(path)).write_bytes((folder / path).read_bytes())
