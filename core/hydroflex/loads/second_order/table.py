"""`[second_order]`."""

from typing import Annotated, Literal

from hydroflex.errors import CaseError
from hydroflex.loads.kind import Kind
from hydroflex.schema.checks import only_at_rest, only_one_hull, refuse
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.sea_tables import FrequencyRange, Headings
from hydroflex.schema.tables import FileName, Flag, Table
from hydroflex.schema.values import choice, number


class SecondOrder(Table):
    """Second-order wave loads, from quadratic transfer functions (QTFs)."""

    difference: Flag = False
    """Add the loads at difference frequencies, including the mean drift."""
    sum: Flag = False
    """Add the loads at sum frequencies."""
    newman: Flag = False
    """Use Newman's approximation, which takes the difference QTF from the mean drift alone."""
    difference_file: FileName | None = None
    """A file of difference QTFs, about the database's reference point. A file of mean drift gives Newman's
    approximation. By default the QTFs are computed."""
    sum_file: FileName | None = None
    """A file of sum QTFs, about the database's reference point. By default the QTFs are computed."""
    omega: FrequencyRange | None = None
    """Up to 200 frequencies for the QTFs, as `{ start = 0.3, stop = 1.5, step = 0.05 }`. Each is moved to the nearest
    frequency of the database. The default is up to 48 of the database's frequencies, as far as a wavelength of about
    nine panels."""
    headings: Headings | None = None
    """Wave headings at which to compute QTFs, in addition to the evenly spaced ones that are always computed."""
    free_surface: Annotated[Literal["sum", "both", "none"], choice("sum", "both", "none")] = "sum"
    """Which of the computed QTFs include the free-surface integral."""
    radius_factor: Annotated[float, number(1, 4)] = 1.0
    """Factor on the inner radius of the free-surface integral."""

    @property
    def complete(self) -> tuple[str, ...]:
        """The kinds of QTF that have the free-surface integral, if they are computed."""
        return {"sum": ("sum",), "both": ("sum", "difference"), "none": ()}[self.free_surface]

    @property
    def wanted(self) -> bool:
        return self.difference or self.sum


class Keys(CoreCase):
    second_order: SecondOrder = SecondOrder()


def _check(case: Keys) -> None:
    keys = case.second_order
    for kind, others in (("difference", ("difference_file", "newman")), ("sum", ("sum_file",))):
        if not getattr(keys, kind) and kind not in keys.model_fields_set:
            refuse(keys, "second_order", others, f"this has no effect without {kind} = true. Add that.")
        if getattr(keys, kind) and case.hydro.source and not getattr(keys, f"{kind}_file"):
            cause = f"an imported database has no pressures to compute this from. Give {kind}_file."
            raise CaseError(f"second_order.{kind}", cause)
    if keys.free_surface == "both" and (keys.newman or keys.difference_file):
        cause = '"both" is for a computed, full difference QTF. Remove this key, or newman and difference_file.'
        raise CaseError("second_order.free_surface", cause)
    if keys.omega and not 2 <= keys.omega.count <= 200:
        raise CaseError("second_order.omega", f"this gives {keys.omega.count} frequencies. Choose 2 to 200.")
    only_one_hull(case, "second_order", keys.wanted)
    only_at_rest(case, "[second_order]", keys.wanted)


def _caveat(case: Keys) -> str:
    computed = case.second_order.sum and not case.second_order.sum_file and not case.second_order.complete
    return "The sum-frequency loads leave out the free-surface integral, which can be as large as the rest." * computed


SECOND_ORDER = Kind(
    "second_order",
    "second-order waves",
    Keys,
    wanted=lambda case: case.second_order.wanted,
    check=_check,
    files=lambda case: (case.second_order.difference_file, case.second_order.sum_file),
    caveat=_caveat,
)
