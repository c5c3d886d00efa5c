"""The tables of the hydrodynamic coefficients, the waves and the current."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Discriminator, Tag, model_validator

from hydroflex.schema.tables import (
    FLAT,
    NESTED,
    FileName,
    Flag,
    Heading,
    Length,
    Position,
    Table,
)
from hydroflex.schema.values import (
    choice,
    date_as_text,
    items,
    number,
    text,
    whole,
)

MOST_FREQUENCIES = 2000
SOURCES = ("wamit", "nemoh", "capytaine", "aqwa")
Frequency = Annotated[float, number(1e-4, 1e3, "rad/s")]


class FrequencyRange(Table):
    """Evenly spaced wave frequencies."""

    start: Frequency
    """Lowest frequency."""
    stop: Frequency
    """Highest frequency."""
    step: Annotated[float, number(1e-6, 1e3, "rad/s")]
    """Spacing of the frequencies."""

    @property
    def count(self) -> int:
        # The allowance keeps `stop` in the range when rounding puts it just past the last step.
        return math.floor((self.stop - self.start) / self.step + 1e-6) + 1

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        if self.stop <= self.start:
            raise ValueError(f"stop ({self.stop:g}) is not above start ({self.start:g}). Raise stop.")
        if self.count > MOST_FREQUENCIES:
            raise ValueError(
                f"the number of frequencies in this range is {self.count}. "
                f"Choose a step that gives at most {MOST_FREQUENCIES}."
            )
        return self


def _distinct_headings(values: tuple[float, ...]) -> tuple[float, ...]:
    """People list both ends of the circle, and one direction twice would break interpolation."""
    first: dict[float, float] = {}
    for heading in values:
        first.setdefault(round(heading % 360, 9) % 360, heading)
    return tuple(first.values())


FrequencyList = Annotated[
    tuple[Frequency, ...],
    items(1, MOST_FREQUENCIES, "a list in rad/s, or { start = ..., stop = ..., step = ... }"),
]
Frequencies = Annotated[
    Annotated[FrequencyRange, Tag(NESTED)] | Annotated[FrequencyList, Tag(FLAT)],
    Discriminator(lambda value: NESTED if isinstance(value, dict | FrequencyRange) else FLAT),
]
Headings = Annotated[
    tuple[Heading, ...],
    items(1, 360, "a list in degrees, such as [180.0, 135.0]"),
    AfterValidator(_distinct_headings),
]


class Hydro(Table):
    """The hydrodynamic coefficients. They are solved by the panel method, unless `wamit`, `nemoh`, `capytaine` or
    `aqwa` names a database to import."""

    omega: Frequencies | None = None
    """Wave frequencies, as a list or as `{ start = 0.05, stop = 4.0, step = 0.05 }`. Either form may give up to 2000,
    and a time-domain model needs at least 8. The default is about 50 to 160 evenly spaced values, up to a wavelength of
    three panels, or six under a flat hull. With an imported database, this key only sets the range that is used."""
    headings: Headings | None = None
    """Wave headings to solve. The default is every 15 degrees, or every 7.5 with several bodies. A direction that is
    given twice, such as 0 and 360, counts once."""
    lid: Flag = True
    """Remove irregular frequencies with a lid on the waterplane."""
    repair: Flag = True
    """Repair spikes and negative damping in data that are imported, or solved without a lid."""
    symmetry: Flag = True
    """Let the solver use the symmetry of the hull."""
    gap_damping: Annotated[float, number(0, 10, note="0.02 to 0.2 is usual")] = 0.0
    """Damps the resonance of the water between two hulls. It is the loss factor of that surface at the frequency sqrt(g
    / draft)."""
    speed: Annotated[float, number(0, 50, "m/s")] = 0.0
    """Forward speed of the body."""
    steady_flow: Annotated[Literal["uniform", "double_body"], choice("uniform", "double_body")] = "uniform"
    """The steady flow at forward speed: a uniform stream, or the double-body flow round the hull."""
    preset: Annotated[Literal["standard", "coarse"], choice("standard", "coarse")] = "standard"
    """`"coarse"` meshes a box with about 350 panels, for a quick look."""
    radiation: Annotated[Literal["coupled", "diagonal"], choice("coupled", "diagonal")] = "coupled"
    """`"diagonal"` leaves out the added mass and damping between different modes, at a cost in accuracy."""
    wamit: FileName | None = None
    """A WAMIT database to import: the name that its numeric files share, or its `.out` file. An `.out` file also
    supplies the water and the mass."""
    nemoh: FileName | None = None
    """The folder of a NEMOH run to import."""
    capytaine: FileName | None = None
    """A Capytaine dataset to import."""
    aqwa: FileName | None = None
    """An AQWA database to import. Its files also supply the water and the mass."""
    length_scale: Length = 1.0
    """WAMIT's reference length, ULEN."""
    first_column: Annotated[Literal["period", "omega"], choice("period", "omega")] | None = None
    """What the first column holds, in files of WAMIT's form. By default it is found from the files."""
    reference: Position | None = None
    """The point `[x, y, z]` about which the imported files take rotations. The default is the point that the files
    state, or else the origin."""
    displaced_volume: Annotated[float, number(1e-9, 1e12, "m3")] | None = None
    """Displaced volume of the body in an imported database. The default is the value in the files. If you give it, the
    body finds its own position at rest."""
    centre_of_buoyancy: Position | None = None
    """Centre of buoyancy `[x, y, z]` of the body in an imported database. The default is the value in the files."""
    stiffness_includes_weight: Flag | None = None
    """Whether an imported hydrostatic stiffness includes the terms from the body's weight. It is required with an
    imported stiffness, unless the files settle it."""

    @property
    def source(self) -> str | None:
        """The key that names an imported database."""
        return next((key for key in SOURCES if getattr(self, key)), None)

    @property
    def frequencies(self) -> tuple[float, ...] | None:
        """Rising, in rad/s; None leaves the choice to the build."""
        if isinstance(span := self.omega, FrequencyRange):
            return tuple(round(span.start + i * span.step, 12) for i in range(span.count))
        return None if span is None else tuple(sorted(set(span)))


class Current(Table):
    """A steady current, the same at all depths. It acts through drag, and does not change the waves."""

    speed: Annotated[float, number(0, 20, "m/s")] = 0.0
    """Speed of the current."""
    heading: Heading = 180.0
    """Direction toward which the water flows."""


class Wave(Table):
    """The sea, which is calm by default. It is the sum of a random sea, a spectrum or a record from a file, a swell and
    a regular wave. Each number here is the start value of the FMU parameter `wave.<key>`."""

    hs: Annotated[float, number(0, 100, "m")] = 0.0
    """Significant wave height of the random sea. If it is above 0, you must give `tp`."""
    tp: Annotated[float, number(0.01, 1000, "s")] = 8.0
    """Peak period of the random sea."""
    gamma: Annotated[float, number(1, 20)] = 3.3
    """Peak enhancement factor of the JONSWAP spectrum. 1 gives the Pierson-Moskowitz spectrum."""
    amplitude: Annotated[float, number(0, 100, "m")] = 0.0
    """Amplitude of the regular wave. If it is above 0, you must give `period`."""
    period: Annotated[float, number(0.01, 10_000, "s")] = 8.0
    """Period of the regular wave."""
    heading: Heading = 180.0
    """Direction in which the waves travel. 180 is a head sea, and 90 travels toward +y."""
    seed: Annotated[int, whole(0, 2**31 - 1)] = 1
    """Seed of the random sea."""
    ramp: Annotated[float, number(0, 1e6, "s")] = 100.0
    """Time over which the waves grow from calm. With a `record`, the default is 0."""
    components: Annotated[int, whole(200, 100_000)] = 200
    """Number of wave components in the random sea."""
    spreading: Annotated[float, number(0, 1000)] = 0.0
    """Directional spreading: the exponent s in `cos(angle / 2)^(2s)`. 0 gives long-crested waves."""
    spectrum: FileName | None = None
    """A table of spectral density, or a file from the National Data Buoy Center (NDBC)."""
    spectrum_time: Annotated[str, text(1, 40), date_as_text()] | None = None
    """Which record of the NDBC file to use, as in `"2018-01-01 00:40"`."""
    record: FileName | None = None
    """A table of the wave elevation, with the columns `time` and `elevation`. Give this or `spectrum`, not both."""


class Swell(Table):
    """A second sea, which is long-crested and has a JONSWAP spectrum. Each key is the start value of the FMU parameter
    `swell.<key>`."""

    hs: Annotated[float, number(0, 100, "m")] = 0.0
    """Significant wave height. If it is above 0, you must give `tp`."""
    tp: Annotated[float, number(0.01, 1000, "s")] = 14.0
    """Peak period."""
    gamma: Annotated[float, number(1, 20)] = 7.0
    """Peak enhancement factor of the JONSWAP spectrum."""
    heading: Heading = 180.0
    """Direction in which the swell travels."""
