"""The chapters on runs in the sea: time series and spectra, extremes and fatigue."""

import warnings
from collections.abc import Iterator

import numpy as np
import scipy.signal
import xarray

from hydroflex.analysis.statistics import THREE_HOURS
from hydroflex.api import Model
from hydroflex.errors import HydroflexWarning
from hydroflex.loads import SLAMMING
from hydroflex.report.charts import FREQUENCY, Json, chart, gallery, line
from hydroflex.report.markup import Html, absent, element, paragraph, table
from hydroflex.report.study import Study

_STEPS = 32  # to a peak period
_PERIODS = 512
_SHOWN = 25  # peak periods
_WAVE = "wave.elevation"


def series(study: Study) -> Iterator[Html]:
    period, ramp = study.parameters["wave.tp"], study.parameters["wave.ramp"]
    step, names = period / _STEPS, [_WAVE, *study.quantities]
    span = min(_PERIODS * period, max(study.model.compiled.record_end - ramp, period))
    run = study.model.simulate(ramp + span, step, study.parameters, outputs=names)
    run = run.sel(time=slice(ramp, None))
    nonzero = study.nonzero({name: float(run[name].std()) for name in names}) | {_WAVE}
    shown = slice(_SHOWN * _STEPS)
    yield paragraph(
        f"The first {min(_SHOWN * period, span):.0f} s after the ramp, and spectra of {span:.0f} s by Welch's "
        "method. Quantities that are zero in this sea are left out."
    )

    def plots(name: str) -> list[Json]:
        values, unit = run[name].values, study.units[name]
        hertz, density = scipy.signal.welch(values, 1 / step, nperseg=min(16 * _STEPS, len(values)), detrend="linear")
        # Up to where nearly all of the variance lies, and never less than the waves' own band.
        band = slice(max(3 * 16, int(np.searchsorted(np.cumsum(density), 0.999 * density.sum())) + 4))
        squared = f"({unit})²" if "." in unit else f"{unit}²"
        spectrum = line(name, 2 * np.pi * hertz[band], density[band] / (2 * np.pi))
        return [
            chart(name, "Time (s)", f"Value ({unit})", [line(name, run["time"].values[shown], values[shown])]),
            chart(f"Spectrum of {name}", FREQUENCY, f"Density ({squared}.s/rad)", [spectrum]),
        ]

    groups = {
        group: [plot for name in (_WAVE, *members) if name in nonzero for plot in plots(name)]
        for group, members in study.groups.items()
        if members
    }
    yield gallery(groups, "wide")


def _whipping(study: Study, found: xarray.Dataset, stop: float, names: list[str]) -> Iterator[Html]:
    with warnings.catch_warnings(action="ignore", category=HydroflexWarning):  # the first run has given them
        step = 3 * study.model.compiled.run.clock.longest_substep
        calm = Model(study.case.replace(nonlinear={"slamming": False})).statistics(stop, step, study.parameters)
    lost = 100 * (1 - calm[["tail_maximum", "tail_minimum"]] / found[["tail_maximum", "tail_minimum"]])
    by_range = (calm["equivalent_load"] / found["equivalent_load"]) ** study.case.fatigue.equivalent_slope
    lost["fatigue"] = 100 * (1 - (calm["damage"] / found["damage"]).fillna(by_range))
    yield element("h3", "Whipping")
    yield paragraph("The share of each figure that is lost when the same waves are run without slamming, in percent.")
    yield table(
        ("Quantity", "Maximum (hogging)", "Minimum (sagging)", "Fatigue damage"),
        [
            [name, *lost.sel(quantity=name).to_dataarray().values.tolist()]
            for name in names
            if name.endswith((".My", ".stress"))
        ],
    )


def extremes(study: Study) -> Iterator[Html]:
    stop = min(THREE_HOURS, study.model.compiled.record_end)
    found = study.model.statistics(stop, parameters=study.parameters)
    run = "three hours" if stop == THREE_HOURS else f"{stop:.0f} s"
    names = [str(name) for name in found["quantity"].values]
    columns = {key: dict(zip(names, found[key].values.tolist(), strict=True)) for key in found.data_vars}
    stresses = [name for name in names if name.endswith(".stress")]
    nonzero = study.nonzero(columns["std"]) | {_WAVE, *stresses}

    def rows(chosen: list[str], *keys: str) -> list[list[str | float]]:
        return [[name, *(columns[key][name] for key in ("units", *keys))] for name in chosen if name in nonzero]

    yield paragraph(
        f"From a run of {run}, and beside it from the spectrum, which is linear. Std is the standard deviation, "
        "Tz the zero-crossing period, and the maximum the most probable one in three hours. Still-water loads are "
        "not included. Quantities that are zero in this sea are left out."
    )
    header: tuple[str, ...]
    keys: tuple[str, ...]
    header = ("Quantity", "Unit", "Std", "Std, spectral", "Tz (s)", "Tz, spectral (s)", "Maximum", "Maximum, spectral")
    keys = ("std", "spectral_std", "tz", "spectral_tz", "maximum", "spectral_maximum", "smallest", "largest")
    yield table((*header, "Smallest seen", "Largest seen"), rows(names, *keys))
    if study.stages.kinds:
        yield paragraph(
            "This model is not linear, so its crests and troughs may differ. These three-hour extremes come from the "
            "tails of the run's own peaks. The margins are half the width of a 95% interval."
        )
        keys = ("tail_maximum", "tail_maximum_margin", "tail_minimum", "tail_minimum_margin")
        yield table(("Quantity", "Unit", "Maximum", "Margin", "Minimum", "Margin"), rows(names, *keys))
    if SLAMMING in study.stages.kinds:
        yield from _whipping(study, found, stop, [name for name in names if name in nonzero])
    if powers := [name for name in names if name.endswith(".power")]:
        yield table(("Absorbed power", "Unit", "Mean", "Largest seen"), rows(powers, "mean", "largest"))
    yield element("h3", "Fatigue")
    if not (loads := [name for name in study.quantities if name in names and study.units[name].startswith("N")]):
        yield absent("There are no fatigue figures, because the case has no sections.")
        return
    columns["percent"] = {name: 100 * share for name, share in columns["springing_share"].items()}
    header = ("Quantity", "Unit", "Equivalent load", "Due to springing (%)", "Damage", "Life (years)")
    keys = ("equivalent_load", "percent", "damage", "life") if stresses else ("equivalent_load", "percent")
    yield table(header[: 2 + len(keys)], rows(stresses + loads, *keys))
    yield paragraph("The equivalent load is the constant range that does the same damage as the run's own cycles.")
    if stresses:
        yield paragraph("Damage is that of the run, by rainflow counting. The life is that in this one sea.")
    else:
        yield absent("There is no damage or life, because no section has a modulus to turn its moment into stress.")
