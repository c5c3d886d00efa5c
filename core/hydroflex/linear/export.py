"""A model's coefficients, as the records that the writers of other programs' files take."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from hydroflex.body.body import Body
from hydroflex.formats.records import BodyMatrices, DatabaseFile
from hydroflex.linear.equation import Equation
from hydroflex.linear.radiation import Radiation, fit_error, passivity_deficits
from hydroflex.radiation.fit import fit
from hydroflex.radiation.memory import LinearMemory
from hydroflex.threads import serial_blas


def records_of(body: Body, equation: Equation, path: Path) -> tuple[DatabaseFile, BodyMatrices]:
    """About the origin. The hydrostatic stiffness includes the weight."""
    hydro, modes, (x, y, z) = equation.rows.hydro, len(equation.modes), body.weights.centre
    solved = np.abs((hydro.headings - hydro.solved_headings[:, None] + 180) % 360 - 180).argmin(axis=1)
    database = DatabaseFile(
        path,
        hydro.omega,
        hydro.added_mass[:, :modes],
        hydro.damping[:, :modes],
        hydro.infinite_added_mass[:modes],
        hydro.solved_headings,
        hydro.earth_excitation[solved, :, :modes],
        equation.rows.restoring[:modes],
        (0.0, 0.0, 0.0),
        np.ones(modes, dtype=bool),
        body.depth,
    )
    stiffness = equation.structural_stiffness + equation.linear_stiffness
    return database, BodyMatrices(equation.dry_mass, equation.damping, stiffness, (x, y, z))


def rigid_memory(radiation: Radiation) -> tuple[LinearMemory, bool, float]:
    """A fit of six free rigid modes that leaves their added mass as it is; whether it is passive; and its error."""
    with serial_blas():
        whole = radiation.data
        data = replace(
            whole,
            memory=whole.square[:, :6, :6],
            basis=np.eye(6),
            probes=whole.probes[:, :0, :6],
            admittance=whole.admittance[:, :6],
            mass=whole.mass[:6],
            resonant=np.broadcast_to(whole.resonant, whole.spikes.shape)[:, whole.active < 6],
            corrects_mass=False,
        )
        form = fit(data, lambda _, square: square)
    return form.realized(), not passivity_deficits(data, form), fit_error(data, form)
