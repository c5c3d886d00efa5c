"""Make a case from a mesh, a database or an OpenFAST deck."""

from pathlib import Path

from hydroflex.formats.databases import source_of
from hydroflex.formats.text import head
from hydroflex.importing.database import import_database
from hydroflex.importing.draft import Draft
from hydroflex.importing.mesh import import_mesh
from hydroflex.importing.openfast import import_deck

__all__ = ["import_deck", "import_file"]


def import_file(path: Path, output: Path) -> Draft:
    """Write the case and any files beside it, or nothing."""
    if path.suffix.lower() == ".fst" or b"EDFILE" in head(path).replace(b"\0", b"").upper():
        return import_deck(path, output)
    draft = Draft(output, sources=[path])
    draft.table("", f"Imported from {path.name}. Units are SI.", format=1)
    if source := source_of(path):
        import_database(draft, source, path)
    else:
        import_mesh(draft, path)
    draft.write()
    return draft
