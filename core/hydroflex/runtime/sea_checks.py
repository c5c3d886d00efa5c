"""Warnings of waves that the database does not cover."""

import math

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import Host, compiled, warn
from hydroflex.interpolation import Numbers, covered, degrees_apart, nearest_heading
from hydroflex.runtime.run import Run
from hydroflex.sea.components import energy_of, total_energy

ENERGY_TO_WARN_OF = 0.02
_OUTSIDE = (
    "The heading of %g degrees is outside the database, so %g degrees is used."
    " Add it to hydro.headings, or to the imported files."
)
_IN_A_GAP = (
    "The heading of %g degrees is interpolated across a gap of %g degrees in the database. Add it to hydro.headings."
)
_SPREAD = "%.0f percent of the wave energy is spread outside the database's headings. "
_SPREAD_AT_REST = _SPREAD + "Add more."
_SPREAD_AT_SPEED = _SPREAD + "At speed they count as beam seas. Add headings abaft the beam."
_UNCOVERED = (
    "%.0f percent of the wave energy lies outside the database's %.3g to %.3g rad/s, and its loads are missing or"
    " wrong. Widen hydro.omega; shorter waves also need a smaller hull.panel_size."
)
_SHORT = (
    "%.0f percent of the wave energy is in waves of under six panels, whose loads are rough. Lower hull.panel_size."
)
KEEPS_PACE = (
    "The body nearly keeps pace with %.0f percent of the waves: it meets them at under %.2g rad/s. The speed terms are"
    " doubtful there, and surf-riding and broaching are left out."
)
BARE_ROLL = (
    "These waves meet roll's resonance at %.3g rad/s, and roll has no viscous damping, so it comes out far too large."
    " Add [roll_damping], or linear.quadratic_damping."
)
_AMBIGUOUS = (
    "From abaft the beam, a record does not tell which of three waves the body met at each frequency. The longest is"
    " taken. If the sea is shorter, give wave.spectrum."
)


@compiled
def keeps_pace(met: Numbers, listed: Numbers, doubtful: float) -> Numbers:
    return (abs(met) < doubtful) & (met < listed / 2)


@compiled
def meets_roll(met: Numbers, heading: Numbers, roll: float) -> Numbers:
    return (abs(abs(met) - roll) < 0.1 * roll) & (abs(np.sin(np.radians(heading))) > 0.25)


@compiled
def check_heading(host: Host, headings: Array, solved: Array, heading: float) -> None:
    nearest, ahead, behind = nearest_heading(headings, heading), 360.0, 360.0
    for each in solved:
        ahead, behind = min(ahead, (each - nearest) % 360), min(behind, (nearest - each) % 360)
    if degrees_apart(nearest, heading) > 1e-3:
        warn(host, _OUTSIDE, heading, nearest % 360)
    elif min(ahead, behind) > 1 and ahead + behind > 30.001:
        warn(host, _IN_A_GAP, heading, ahead + behind)


@compiled
def check_sea(run: Run) -> None:
    host, sea, state, waves, total = run.host, run.sea, run.sea_state, run.waves, total_energy(run.sea)
    grid, headings = waves.loads.omega, waves.loads.headings
    if not total:
        return
    if not run.frame.moves:
        check_heading(host, headings, waves.solved_headings, state.heading)
        if state.swell_hs > 0:
            check_heading(host, headings, waves.solved_headings, state.swell_heading)
    turned = outside = short = keeping = rolling = 0.0
    for i in range(len(sea.omega)):
        share = energy_of(sea, i) / total
        turned += share * (degrees_apart(nearest_heading(headings, sea.heading[i]), sea.heading[i]) > 1e-3)
        outside += share * (not covered(grid, sea.listed[i]))
        short += share * (sea.listed[i] > waves.six_panel_omega)
        keeping += share * keeps_pace(sea.omega[i], sea.listed[i], waves.doubtful_omega)
        rolling += share * meets_roll(sea.omega[i], sea.heading[i], waves.bare_roll_omega)
    if state.spreading and turned > ENERGY_TO_WARN_OF:
        if state.speed and not state.follows:
            warn(host, _SPREAD_AT_SPEED, 100 * turned)
        else:
            warn(host, _SPREAD_AT_REST, 100 * turned)
    if outside > ENERGY_TO_WARN_OF:
        warn(host, _UNCOVERED, 100 * outside, grid[0], grid[-1])
    elif short > 5 * ENERGY_TO_WARN_OF:
        warn(host, _SHORT, 100 * short)
    if keeping > ENERGY_TO_WARN_OF:
        warn(host, KEEPS_PACE, 100 * keeping, waves.doubtful_omega)
    if rolling > ENERGY_TO_WARN_OF:
        warn(host, BARE_ROLL, waves.bare_roll_omega)
    if len(state.measured) and state.speed * state.follows * math.cos(math.radians(state.heading)) > 1e-6:
        warn(host, _AMBIGUOUS)
    for load in run.loads:
        load.check(run)
