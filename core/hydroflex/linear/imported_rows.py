"""Load rows from an imported database. It holds no pressures, so a hull's sections get the modes' curvature."""

from dataclasses import replace

import numpy as np
import scipy.linalg

from hydroflex.arrays import Array
from hydroflex.body.assembly import Assembly
from hydroflex.body.body import Body
from hydroflex.body.gauges import Gauge, mode_gauge, without_round_off
from hydroflex.body.imports import to_reference
from hydroflex.body.loaded_frame import work
from hydroflex.errors import CaseError, warn
from hydroflex.formats.records import DatabaseFile
from hydroflex.hydro.imported import coefficients_of, sound_limit, with_sound_limit, within
from hydroflex.linear.rows import Rows
from hydroflex.radiation.faults import WIDE, noise_in
from hydroflex.structure.mass import Lumps, lumps_at
from hydroflex.structure.shapes import RigidShapes


def _move(body: Body) -> Array:
    """(the file's mode, our mode): from our motions to the file's. Members' modes do not move the hull."""
    assert body.imported
    known, own = len(body.imported.modes_present), len(body.bare.mass)
    if known < own:
        raise CaseError("structure", f"it has {own - 6} elastic modes, and the database {known - 6}. Make them agree.")
    given = zip(body.modes[:own], body.imported.modes_present, strict=False)
    if absent := ", ".join(mode for mode, present in given if not present and mode not in body.case.locked):
        warn(f"{body.imported.path} holds nothing of {absent}, so the water does not load that. Lock it, or solve it.")
    return np.pad(to_reference(body.imported.reference, known)[:, :own], ((0, 0), (0, len(body.modes) - own)))


def _usable(assembly: Assembly, file: DatabaseFile, mass: Array) -> DatabaseFile:
    if given := assembly.case.hydro.frequencies:
        if not len((file := within(file, given[0], given[-1])).omega):
            raise CaseError("hydro.omega", "none of the database's frequencies is in this range. Widen or remove it.")
        return file
    limit, omega = sound_limit(file, mass), file.omega
    if len(omega) > 2 * WIDE:
        damping, added = (np.diagonal(each, axis1=1, axis2=2) for each in (file.damping, file.added_mass))
        peaks = np.maximum(np.quantile(damping, 0.99, axis=0), 0.01 * omega[-1] * mass)
        drowned = (noise_in(omega, damping + 1j * omega[:, None] * added) > 0.05 * peaks).any(axis=1)
        limit = omega[WIDE:][drowned[WIDE:]].min(initial=limit)
    if limit < omega[-1]:
        warn(f"{file.path}: the data above {limit:.3g} rad/s are rough, and left out. hydro.omega sets the range.")
    return within(file, 0, limit)


def _restoring(body: Body, move: Array) -> tuple[Array, Array]:
    """The stiffness of one body, and its `Rows.other_reading`."""
    case, file, size = body.case, body.imported, len(move)
    assert file
    if file.stiffness is None:
        if body.known_hull is None or (case.structure.type == "matrices" and not case.structure.file):
            raise CaseError(
                f"hydro.{case.hydro.source}", "the files hold no hydrostatic stiffness. Add it, or a [hull]."
            )
        return mode_gauge(body).restoring, np.zeros((len(body.modes),) * 2)

    def of_weight(lumps: Lumps) -> Array:
        x, y, z = case.water.gravity * lumps.masses @ (lumps.points - body.centre - file.reference)
        matrix = np.zeros((size, size))
        matrix[3:5, 3:6] = [[-z, 0, x], [0, -z, y]]
        return move.T @ matrix @ move

    included = bool(case.hydro.stiffness_includes_weight)
    weight = of_weight(body.weights) - of_weight(body.held)
    stiffness = move.T @ file.stiffness @ move + weight * (not included) + of_weight(body.held)
    other = weight * (2 * included - 1)
    if body.members and body.member_modes:
        strips, of_members = body.members.strips, body.member_modes.rows.restoring.copy()
        rigid = RigidShapes(tuple(body.centre)).motion(strips.wet.points)
        of_members[:6, :6] = work(rigid, strips.waterplane, rigid)
        stiffness += of_members - of_weight(lumps_at(strips.wet.points, case.water.density * strips.wet.volume))
    stiffness = without_round_off(body, stiffness)
    if body.known_hull and abs(other[3, 3]) > 0.05 * abs(stiffness[3, 3]):
        own = mode_gauge(body).restoring[3, 3]
        if abs(stiffness[3, 3] + other[3, 3] - own) < 0.2 * abs(other[3, 3]):
            warn(
                f"The stiffness in roll is {stiffness[3, 3]:.3g} N m by {file.path.name}, and {own:.3g} by the "
                f"hull. They agree with hydro.stiffness_includes_weight = {str(not included).lower()}: check that key."
            )
    if np.abs(stiffness[6:, :2]).max(initial=0) > 1e-3 * abs(stiffness[2, 2]):
        warn(f"{file.path}: its stiffness bends the body when it merely drifts. Keep the offset small, or zero that.")
    return stiffness, other


def _section_restoring(gauge: Gauge) -> Array:
    """In a dry mode, stiffness balances inertia: so the inertia forward of a cut gives EI times curvature there."""
    if gauge.summed:
        return gauge.restoring
    assert gauge.centre is not None
    body, fields = gauge.body, RigidShapes(tuple(gauge.centre))
    rows = -gauge.part.lumps.mass_matrix(fields, body.bare.shapes) * body.bare.frequencies**2
    return np.pad(rows, ((0, 0), (0, body.case.member_modes)))


def imported_rows(assembly: Assembly, file: DatabaseFile) -> Rows:
    case, modes, sections = assembly.case, len(assembly.modes), 6 * len(assembly.sections)
    moves, stiffness, masses, names = [], {}, [], []
    for i, body in enumerate(assembly.bodies):
        with case.of_body(i):
            moves.append(move := _move(body))
            stiffness[body.name] = _restoring(body, move)
        own, unused = len(body.bare.mass), len(move) - len(body.bare.mass)
        masses += [*np.diag(body.dry.mass)[:own], *[np.inf] * unused]
        names += [*assembly.modes[assembly.columns(body)][:own], *[""] * unused]
    file = with_sound_limit(_usable(assembly, file, np.array(masses)), names, case.hydro.repair)
    hydro = coefficients_of(file, scipy.linalg.block_diag(*moves))

    def padded(values: Array, axis: int = -2) -> Array:
        return np.pad(values, [(0, sections * (i == axis)) for i in range(-values.ndim, 0)])

    return Rows(
        replace(hydro.mapped(padded), excitation=padded(hydro.excitation, -1)),
        assembly.by_row(lambda gauge: gauge.inertia * gauge.summed),
        assembly.by_row(lambda each: stiffness[each.body.name][0] if each.centre is None else _section_restoring(each)),
        assembly.point_loads,
        np.zeros((sections, modes)),
        np.zeros((len(hydro.omega), 0, modes)),
        hydro.omega[-1],
        np.zeros((modes + sections, modes)),
        complete=False,
        other_reading=assembly.by_body(lambda body: stiffness[body.name][1]),
    )
