"""Wave spectra from tables and from NDBC's buoys, and measured elevations."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import CaseError, warn
from hydroflex.formats.databases.fortran import fault, row, shown
from hydroflex.formats.tables import Table, read_table
from hydroflex.formats.text import read_text

SIZE_LIMIT = 100_000_000  # bytes
HIGHEST = 100.0  # m, as for wave.hs
FEWEST_SAMPLES = 16
_NDBC_HEADER = re.compile(r"\s*#?\s*YY(?:YY)?\s+MM\s+DD\s+hh(\s+mm)?\b", re.IGNORECASE)
_MISSING = 999.0
_TIME_KEY, _TIME_FORM = "wave.spectrum_time", "%Y-%m-%d %H:%M"


@dataclass(frozen=True)
class Spectrum:
    """The density is joined by straight lines, and is zero outside `omega`."""

    omega: Array
    density: Array  # m2 per rad/s


def read_spectrum(path: Path, time: str | None = None) -> Spectrum:
    """`time` picks a record of an NDBC file."""
    lines = [(number, line) for number, line in enumerate(read_text(path, SIZE_LIMIT).split("\n"), 1) if line.strip()]
    if lines and (header := _NDBC_HEADER.match(lines[0][1])):
        line, spectrum = _ndbc(path, lines, header, time)
    else:
        line, spectrum = _table(path, lines)
        if time is not None:
            raise CaseError(_TIME_KEY, f"{path} is a table of one spectrum, not an NDBC file. Remove this key.")
    with np.errstate(over="ignore"):
        height = 4 * np.sqrt(np.diff(spectrum.omega) @ (spectrum.density[1:] + spectrum.density[:-1]) / 2)
    if not 1e-9 < height <= HIGHEST:
        remedy = f"Give densities in m2 per Hz or per rad/s, for a height above 0 and up to {HIGHEST:g} m."
        raise fault(path, line, f"the spectrum's significant height is {height:.3g} m", remedy)
    return spectrum


def _table(path: Path, lines: list[tuple[int, str]]) -> tuple[int, Spectrum]:
    # The unit that a density may carry depends on the column beside it.
    in_hertz = not any(re.search(r"\bomega\b", line, re.IGNORECASE) for line in _header_lines(lines))
    name, unit = ("frequency", "m2/Hz") if in_hertz else ("omega", "m2 s/rad")
    table = read_table(path, {"omega": "rad/s", "density": unit, "frequency": "Hz"}, ["density", name], SIZE_LIMIT)
    if len(table.columns) > 2:
        raise table.fault(0, "with both 'omega' and 'frequency' the density's unit is in doubt. Remove one of them.")
    if len(table.lines) < 2:
        raise table.fault(0, "one row makes no spectrum. Give the density at two frequencies or more.")
    along, density = table.columns[name], table.columns["density"]
    table.refuse((along < 0) | (along > 1e4), f"'{name}' is negative or absurd. Give it from 0 to 10,000.")
    table.refuse(density < 0, "the density is negative. Give zero or more.")
    table.check_rising(name)
    factor = 2 * np.pi if in_hertz else 1.0
    return int(table.lines[density.argmax()]), Spectrum(along * factor, density / factor)


def _header_lines(lines: list[tuple[int, str]]) -> list[str]:
    """The last line that names the density; comments above it may mention anything."""
    return [line for _, line in lines[:1000] if "density" in line.lower()][-1:]


def _ndbc(path: Path, lines: list[tuple[int, str]], header: re.Match[str], time: str | None) -> tuple[int, Spectrum]:
    hertz, fields = np.array(row(lines[0][1][header.end() :]) or []), 5 if header[1] else 4
    if len(hertz) < 2 or not ((hertz > 0) & (hertz < 100)).all() or not (np.diff(hertz) > 0).all():
        remedy = "Use NDBC's historical file of spectral wave density (swden)."
        raise fault(path, lines[0][0], "the header does not list rising frequencies after the time", remedy)
    records: dict[datetime, tuple[int, str]] = {}
    for number, line in lines[1:]:
        if not line.lstrip().startswith("#") and not _NDBC_HEADER.match(line):
            records.setdefault(_stamp(path, number, line.split(None, fields)[:fields], fields), (number, line))
    if not records:
        raise fault(path, lines[0][0], "no record follows the header")
    number, line = records[_chosen(path, sorted(records), time)]
    density = np.array((row(line) or [])[fields:])
    if len(density) != len(hertz) or not (np.isfinite(density) & (density >= 0)).all():
        raise fault(path, number, f"expected {len(hertz)} densities of zero or more, but found {shown(line)}")
    if 2 * (missing := np.isin(density, (_MISSING, 9999.0))).sum() >= len(hertz):
        raise fault(path, number, "the buoy measured no spectrum (999)", f"Choose another {_TIME_KEY}.")
    if missing.any():
        warn(f"{path}, line {number}: {missing.sum()} densities are missing (999), and are interpolated.")
        density = np.interp(hertz, hertz[~missing], density[~missing])
    # Each value stands for a bin, so the first and the last reach half a bin further.
    hertz = np.r_[max(1.5 * hertz[0] - 0.5 * hertz[1], hertz[0] / 2), hertz, 1.5 * hertz[-1] - 0.5 * hertz[-2]]
    return number, Spectrum(2 * np.pi * hertz, np.pad(density, 1, "edge") / (2 * np.pi))


def _stamp(path: Path, number: int, words: list[str], fields: int) -> datetime:
    try:
        year, month, day, hour, minute = map(int, words + ["0"] * (5 - fields))
        # NDBC's archive begins in 1970.
        return datetime(year + (0 if year >= 100 else 1900 if year >= 70 else 2000), month, day, hour, minute)
    except (ValueError, OverflowError):
        raise fault(path, number, f"expected a date and time, but found {shown(' '.join(words))}") from None


def _chosen(path: Path, times: list[datetime], time: str | None) -> datetime:
    held = f"{path} holds {len(times)} record(s), from {times[0]:{_TIME_FORM}} to {times[-1]:{_TIME_FORM}}"
    example = f'spectrum_time = "{times[0]:{_TIME_FORM}}"'
    if time is None:
        if len(times) > 1:
            raise CaseError("wave.spectrum", f"{held}. Choose one, as in {example}.")
        return times[0]
    try:
        wanted = datetime.fromisoformat(time.strip())
        wanted = wanted.astimezone(UTC).replace(tzinfo=None) if wanted.tzinfo else wanted
    except (ValueError, OverflowError):
        raise CaseError(_TIME_KEY, f"'{time}' is not a date and time. Write it as in {example}.") from None
    if (nearest := min(times, key=lambda each: abs(each - wanted))) != wanted:
        raise CaseError(_TIME_KEY, f'{held}, but none at {time}. The nearest is "{nearest:{_TIME_FORM}}".')
    return wanted


def read_record(path: Path) -> Table:
    """Columns `time`, which rises, and `elevation`."""
    units = {"time": "s", "elevation": "m"}
    table = read_table(path, units, list(units), SIZE_LIMIT, {"wave.elevation": "elevation"})
    time, elevation = table.columns["time"], table.columns["elevation"]
    if len(time) < FEWEST_SAMPLES:
        raise table.fault(-1, f"the record ends after {len(time)} row(s). Give {FEWEST_SAMPLES} or more.")
    table.check_rising("time")
    table.refuse(np.abs(time) > 1e11, "the time is absurd. Give it in seconds.")
    table.refuse(np.r_[False, np.diff(time) < 1e-6], "the step is under a microsecond. Remove the row.")
    table.refuse(
        np.abs(elevation - np.sort(elevation)[len(time) // 2]) > HIGHEST,
        f"the elevation is over {HIGHEST:g} m from the median. Remove rows that mark missing values, or give the "
        "unit in the header, as in elevation [mm].",
    )
    if np.ptp(elevation) < 1e-9:
        raise table.fault(0, "the elevation is constant. Give a record with waves.")
    return table
