"""The chapters over frequency: coefficients with their fit, and RAOs."""

from collections.abc import Iterator

import numpy as np

from hydroflex.errors import InputError
from hydroflex.report.charts import FREQUENCY, chart, crosses, dots, gallery, line
from hydroflex.report.markup import Html, absent, paragraph
from hydroflex.report.study import Study


def coefficients(study: Study) -> Iterator[Html]:
    equation, radiation = study.stages.equation, study.stages.radiation
    hydro, heading, fitted = equation.rows.hydro, study.parameters["wave.heading"], None
    omega, fine = hydro.omega, np.linspace(hydro.omega[0], hydro.omega[-1], 300)
    try:
        fitted = radiation.fit.response(fine)
        yield paragraph(
            "Each mode's own coefficients, with the state-space fit that runs in time. Where the data are "
            f"sound, the fit's greatest error is {100 * radiation.error(radiation.fit):.2g}% of the peak."
        )
    except InputError as error:
        yield absent(f"There is no fit: {error}")
    if repairs := equation.rows.repairs:
        yield paragraph(
            "The database had faults, which the warnings list. Crosses show the values that were replaced. The dots, "
            "the fit and every result in this report use the repaired ones."
        )
    nearest = int(np.abs((hydro.headings - heading + 180) % 360 - 180).argmin())
    groups = {}
    for i in np.flatnonzero(equation.basis.any(axis=1) & (hydro.added_mass[0].any(axis=0))):
        mode = equation.modes[i]
        mass, load = ("kg.m2", "N.m") if study.units[f"{mode}.position"] == "rad" else ("kg", "N")
        added, damping = [dots("data", omega, hydro.added_mass[:, i, i])], [dots("data", omega, hydro.damping[:, i, i])]
        if fitted is not None and not equation.joints.keys:
            own = fitted[:, i, np.searchsorted(equation.free, i)]
            added.append(line("fit", fine, hydro.infinite_added_mass[i, i] + own.imag / fine))
            damping.append(line("fit", fine, own.real))
        waves = [dots("data", omega, np.abs(hydro.excitation[nearest, :, i]))]
        if repairs:
            given, repaired, loaded = repairs.given, repairs.radiation[:, i], repairs.excitation[:, i]
            added += crosses("replaced", omega[repaired], given.added_mass[repaired, i, i])
            damping += crosses("replaced", omega[repaired], given.damping[repaired, i, i])
            waves += crosses("replaced", omega[loaded], np.abs(given.excitation[nearest, loaded, i]))
        groups[mode] = [
            chart(f"Added mass in {mode}", FREQUENCY, f"Added mass ({mass})", added),
            chart(f"Damping in {mode}", FREQUENCY, f"Damping ({mass}/s)", damping),
            chart(f"Wave load at {hydro.headings[nearest] % 360:g}°", FREQUENCY, f"Amplitude ({load}/m)", waves),
        ]
    if fitted is not None and equation.joints.keys:
        yield paragraph("With joints, the fit is that of the motions which they leave free. Those are under 'Joined'.")
        data, fits = radiation.data.diagonal.real, np.diagonal(radiation.data.own(fitted), axis1=1, axis2=2).real
        groups["Joined"] = [
            chart(
                f"Damping of the mode led by {equation.modes[i]}",
                FREQUENCY,
                "Damping",
                [dots("data", omega, one), line("fit", fine, other)],
            )
            for i, one, other in zip(equation.free, data.T, fits.T, strict=True)
        ]
    faulty = {mode for i, mode in enumerate(equation.modes) if repairs and repairs.radiation[:, i].any()}
    yield gallery(
        {mode: groups[mode] for mode in sorted(groups, key=lambda m: (m not in faulty, m not in ("heave", "Joined")))}
    )


def raos(study: Study) -> Iterator[Html]:
    hydro, own = study.stages.equation.rows.hydro, study.parameters["wave.heading"]
    others = [float(each) for each in hydro.solved_headings if (each - own) % 360]
    headings = [own, *sorted(others, key=lambda each: (each % 360 > 180, each % 45 != 0, each % 90 != 0))[:4]]
    rao = study.model.rao(heading=headings)
    omega, amplitudes = rao["omega"].values, {name: np.abs(rao[name].values) for name in study.quantities}
    nonzero = study.nonzero({name: values.max() for name, values in amplitudes.items()})
    yield paragraph(
        "The response to a regular wave of 1 m amplitude, from the unfitted data. A heading of 180° is a head sea. "
        "Click a heading in a legend to hide it. Quantities that are zero are left out."
    )

    def plot(name: str) -> dict[str, object]:
        traces = [line(f"{at:g}°", omega, each) for at, each in zip(headings, amplitudes[name], strict=True)]
        return chart(
            name,
            FREQUENCY,
            "Mean power (W/m²)"
            if name in [f"{joint.name}.power" for joint in study.case.joint]
            else f"Amplitude ({study.units[name]}/m)",
            traces,
        )

    yield gallery({group: [plot(name) for name in names if name in nonzero] for group, names in study.groups.items()})
