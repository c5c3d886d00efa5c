"""A model's hydrodynamics as the files of other programs."""

from pathlib import Path

from hydroflex.errors import InputError, warn
from hydroflex.files import check_output
from hydroflex.formats.databases import write_wamit
from hydroflex.formats.decks.radiation import write_radiation
from hydroflex.linear.export import records_of, rigid_memory
from hydroflex.loads import SECOND_ORDER
from hydroflex.loads.second_order.sources import qtf_files
from hydroflex.model.compiled import FitSummary
from hydroflex.model.stages import Stages


def export_wamit(stages: Stages, stem: Path) -> None:
    case = stages.case
    if case.body:
        raise InputError("WAMIT's files cannot yet be written for a case with [[body]]. Export each body alone.")
    if case.hydro.speed:
        warn("WAMIT's files have no forward speed. These hold periods of encounter: do not import them as waves.")
    database, matrices = records_of(stages.body, stages.equation, stem)
    qtfs = stages.once(qtf_files) if SECOND_ORDER.wanted(case) else []
    write_wamit(stem, database, case.water.density, case.water.gravity, matrices, qtfs)


def export_radiation(stages: Stages, path: Path) -> FitSummary:
    case = stages.case
    check_output(path, (".ss",))
    if case.body or case.hydro.speed:
        raise InputError("A .ss file is for one body at zero speed. Export a case without [[body]] and hydro.speed.")
    stages = Stages.variant(case.replace(locked=None)) if case.locked else stages
    with case.located():
        memory, passive, error = rigid_memory(stages.radiation)
    write_radiation(path, memory.dynamics, memory.drive, memory.output)
    return FitSummary(len(memory.dynamics), passive, error)
