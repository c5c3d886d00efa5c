"""Hydrodynamic databases of other programs."""

from hydroflex.formats.databases.capytaine_file import read_capytaine
from hydroflex.formats.databases.force_control import read_frc
from hydroflex.formats.databases.nemoh import read_nemoh
from hydroflex.formats.databases.qtf import read_qtf
from hydroflex.formats.databases.sources import describes_run, read_database, source_of
from hydroflex.formats.databases.wamit import read_wamit
from hydroflex.formats.databases.wamit_writer import write_wamit

__all__ = [
    "describes_run",
    "read_capytaine",
    "read_database",
    "read_frc",
    "read_nemoh",
    "read_qtf",
    "read_wamit",
    "source_of",
    "write_wamit",
]
