"""`hydroflex example`.

An example is a folder `NAME` with the case `NAME.toml`, whose first comment describes it. The case may borrow files
from another example's folder, and a copy gets those too.
"""

import os
import re
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from hydroflex.errors import InputError, suggestion

_BORROWED = r'"\.\./(\w+)/([\w.]+)"'


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to copy here.")] = None,
) -> None:
    """List the shipped examples, or copy one into this folder."""
    folder = _folder()
    names = sorted(path.stem for path in folder.glob("*/*.toml"))
    if name is None:
        for each in names:
            typer.echo(f"{each:{max(map(len, names))}}  {_description(folder / each / f'{each}.toml')}")
        return
    name = name.removesuffix(".toml")
    if name not in names:
        raise InputError(f"there is no example '{name}'. {suggestion(name, names)}")
    files = {Path(path.name): path.read_bytes() for path in sorted((folder / name).iterdir()) if path.is_file()}
    text = files[case := Path(f"{name}.toml")].decode()
    files[case] = re.sub(_BORROWED, r'"\2"', text).encode()
    for owner, borrowed in re.findall(_BORROWED, text):
        path, content = Path(borrowed), (folder / owner / borrowed).read_bytes()
        if not (path.is_file() and path.read_bytes() == content):
            files[path] = content
    _copy_here(files)
    typer.echo(f"Wrote {', '.join(map(str, files))}. Next: hydroflex build {name}.toml -o {name}.fmu")


def _folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    # A wheel carries the examples in the package; an editable install has them in the checkout.
    return package / "examples" if (package / "examples").is_dir() else package.parents[1] / "examples"


def _description(case: Path) -> str:
    lines = case.read_text(encoding="utf-8").splitlines()
    return next((line.lstrip("# ") for line in lines if line.startswith("#")), "")


def _copy_here(files: dict[Path, bytes]) -> None:
    from hydroflex.files import atomic_path

    for path in files:
        if os.path.lexists(path):
            raise InputError(f"{path}: this file exists already. Move it away, or work in another folder.")
    with ExitStack() as all_or_none:
        for path, content in files.items():
            all_or_none.enter_context(atomic_path(path)).write_bytes(content)
