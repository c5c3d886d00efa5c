"""Nodes joined by segments that only pull, and the implicit solution for their places.

The forces are those of MoorDyn (Hall and Goupee 2015). A segment shares its mass, weight and drag between its ends.
"""

import math

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import Host, compiled, zeros
from hydroflex.compiler.records import Cube, IndexMatrix, Matrix, Record, Vector, state, work
from hydroflex.loads.rigid_body.pose import Triple, cross, inner, plus, put, three, times
from hydroflex.runtime.solvers import solve_banded
from hydroflex.runtime.vectors import add_scaled, clear, copy, dot


class Network(Record):
    """The free nodes come first, in an order that keeps neighbours close; then the fairleads, and then the anchors."""

    free: int
    width: int  # of the band of the matrix
    depth: float
    scale: float  # N: about the weight of a line
    first_places: Vector  # three for each node
    ends: IndexMatrix  # (segment, 2)
    lengths: Vector
    springs: Vector  # N/m
    dampers: Vector
    # Of half a segment. The columns are across it and along it.
    half_masses: Matrix  # with the added mass
    half_drags: Matrix  # force over speed squared
    half_weights: Matrix  # in air, and the buoyancy
    point_masses: Vector  # (node,): beside those of its segments
    point_drags: Vector
    point_forces: Matrix  # (node, 4): three in air, and the buoyancy
    bed_springs: Vector
    bed_dampers: Vector
    places: Vector = state()
    velocities: Vector = state()
    forces: Vector = state()  # on a free node, with its inertia: what is left of its equation
    pulls: Vector = state()  # three for each segment: the force on its first end
    accelerations: Vector = state()
    # What stays as it is during one solution. It is taken at `predicted`.
    predicted: Vector = work()
    predicted_forces: Vector = work()
    masses: Cube = work()  # (node, 3, 3)
    drags: Cube = work()
    band: Matrix = work()
    move: Vector = work()


@compiled
def set_up_network(host: Host, net: Network) -> None:
    size, nodes = (len(net.first_places),), (len(net.point_masses), 3, 3)
    net.places, net.velocities, net.forces = zeros(host, size), zeros(host, size), zeros(host, size)
    net.accelerations, net.predicted, net.predicted_forces = zeros(host, size), zeros(host, size), zeros(host, size)
    net.masses, net.drags, net.pulls = zeros(host, nodes), zeros(host, nodes), zeros(host, (3 * len(net.ends),))
    net.band, net.move = zeros(host, (3 * net.free, net.width)), zeros(host, (3 * net.free,))
    copy(net.places, net.first_places)


@compiled
def chord(places: Array, first: int, second: int) -> tuple[Triple, float]:
    """The direction from one node to another, and the distance."""
    between = plus(three(places, 3 * second), -1.0, three(places, 3 * first))
    length = math.sqrt(inner(between, between)) + 1e-300
    return times(1 / length, between), length


@compiled
def wet_share(net: Network, segment: int) -> float:
    one, other = net.places[3 * net.ends[segment, 0] + 2], net.places[3 * net.ends[segment, 1] + 2]
    return min(max(0.5 - (one + other) / 2 / (abs(one - other) + 0.5), 0.0), 1.0)


@compiled
def _add_form(blocks: Array, node: int, across: float, along: float, axis: Triple) -> None:
    for i in range(3):
        blocks[node, i, i] += across
        for k in range(3):
            blocks[node, i, k] += (along - across) * axis[i] * axis[k]


@compiled
def freeze(net: Network, current: Triple) -> None:
    """Take mass, drag, buoyancy and the seabed's damping as they are at the present places and velocities."""
    places, masses, drags, forces = net.places, net.masses, net.drags, net.predicted_forces
    copy(net.predicted, places)
    for node in range(len(masses)):
        flow, wet = plus(current, -1.0, three(net.velocities, 3 * node)), min(max(0.5 - places[3 * node + 2], 0.0), 1.0)
        put(forces, 3 * node, plus(three(net.point_forces[node], 0), wet * net.point_forces[node, 3], (0.0, 0.0, 1.0)))
        drag = net.point_drags[node] * math.sqrt(inner(flow, flow))
        for i in range(3):
            for k in range(3):
                masses[node, i, k], drags[node, i, k] = net.point_masses[node] * (i == k), drag * (i == k)
    for segment in range(len(net.ends)):
        axis, wet = chord(places, net.ends[segment, 0], net.ends[segment, 1])[0], wet_share(net, segment)
        for node in (net.ends[segment, 0], net.ends[segment, 1]):
            flow = plus(current, -1.0, three(net.velocities, 3 * node))
            along = inner(flow, axis)
            across = math.sqrt(max(inner(flow, flow) - along**2, 0.0))
            _add_form(masses, node, net.half_masses[segment, 0], net.half_masses[segment, 1], axis)
            normal, axial = wet * across * net.half_drags[segment, 0], wet * abs(along) * net.half_drags[segment, 1]
            _add_form(drags, node, normal, axial, axis)
            forces[3 * node + 2] += wet * net.half_weights[segment, 1] - net.half_weights[segment, 0]
    for node in range(len(masses)):
        if places[3 * node + 2] < -net.depth:
            drags[node, 2, 2] += net.bed_dampers[node]
        for i in range(3):
            for k in range(3):
                forces[3 * node + i] += drags[node, i, k] * (current[k] - net.velocities[3 * node + k])
                forces[3 * node + i] -= masses[node, i, k] * net.accelerations[3 * node + k]


@compiled
def _evaluate(net: Network, inertia: float, rate: float, firmest: float) -> None:
    """Set the forces and their slopes. A move from `predicted` adds `rate` times itself to the velocity, and `inertia`
    times itself to the acceleration. No segment has an EA above `firmest`.
    """
    places, predicted, forces, band = net.places, net.predicted, net.forces, net.band
    copy(forces, net.predicted_forces)
    for node in range(net.free):
        for i in range(3):
            clear(band[3 * node + i])
            for k in range(3):
                slope = inertia * net.masses[node, i, k] + rate * net.drags[node, i, k]
                forces[3 * node + i] -= slope * (places[3 * node + k] - predicted[3 * node + k])
                if k >= i:
                    band[3 * node + i, k - i] = slope
        sunk = -net.depth - places[3 * node + 2]
        if sunk > 0:
            forces[3 * node + 2] += net.bed_springs[node] * sunk
            band[3 * node + 2, 0] += net.bed_springs[node]
    for segment in range(len(net.ends)):
        first, second = net.ends[segment, 0], net.ends[segment, 1]
        axis, length = chord(places, first, second)
        closing = 0.0
        for i in range(3):
            one, other = 3 * first + i, 3 * second + i
            moved = places[other] - predicted[other] - places[one] + predicted[one]
            closing += axis[i] * (net.velocities[other] - net.velocities[one] + rate * moved)
        stretch = length - net.lengths[segment]
        spring = min(net.springs[segment], firmest / net.lengths[segment]) * (stretch > 0)
        pull = times(spring * stretch + net.dampers[segment] * closing, axis)
        put(net.pulls, 3 * segment, pull)
        across, low, high = spring * stretch / length, min(first, second), max(first, second)
        along = spring + rate * net.dampers[segment] - across
        for i in range(3):
            forces[3 * first + i] += pull[i]
            forces[3 * second + i] -= pull[i]
            for k in range(3 * (low < net.free)):
                slope = along * axis[i] * axis[k] + across * (i == k)
                if k >= i:
                    band[3 * low + i, k - i] += slope
                if high < net.free:
                    band[3 * low + i, 3 * (high - low) + k - i] -= slope
                    if k >= i:
                        band[3 * high + i, k - i] += slope


@compiled
def solve(net: Network, inertia: float, rate: float, firmest: float, tolerance: float, tries: int) -> bool:
    """Newton's method, as far along each step as the forces still push. `tolerance` is a share of the largest pull."""
    left, move = net.forces[: len(net.move)], net.move
    _evaluate(net, inertia, rate, firmest)
    for done in range(tries):
        largest, worst = net.scale, 0.0
        for pull in net.pulls:
            largest = max(largest, abs(pull))
        for force in left:
            worst = max(worst, abs(force))
        # A step in time always corrects once, or small motions would be lost in the tolerance.
        if worst <= tolerance * largest and (done or not rate):
            return True
        copy(move, left)
        solve_banded(net.band, move)
        push, share = dot(move, left), 1.0
        add_scaled(net.places, 1.0, move)
        for _ in range(40):
            _evaluate(net, inertia, rate, firmest)
            if dot(move, left) > -0.8 * push:
                break
            share /= 2
            add_scaled(net.places, -share, move)
    return False


@compiled
def accelerate(net: Network, current: Triple) -> None:
    """Set the forces and the accelerations that the present places and velocities give."""
    clear(net.accelerations)
    freeze(net, current)
    _evaluate(net, 0.0, 0.0, math.inf)
    for node in range(net.free):
        mass, force = net.masses[node], three(net.forces, 3 * node)
        a, b, c = three(mass[0], 0), three(mass[1], 0), three(mass[2], 0)
        minors = inner(force, cross(b, c)), inner(force, cross(c, a)), inner(force, cross(a, b))
        put(net.accelerations, 3 * node, times(1 / inner(a, cross(b, c)), minors))


@compiled
def _relax(net: Network, current: Triple, firmest: float, tolerance: float, rounds: int) -> bool:
    """A trace of inertia keeps slack nodes in place. It vanishes as the rounds converge."""
    for _ in range(rounds):
        freeze(net, current)
        if solve(net, 1e-5, 0.0, firmest, tolerance, 1):
            return True
        solve(net, 1e-5, 0.0, firmest, tolerance, 5)
    return False


@compiled
def come_to_rest(net: Network, current: Triple) -> bool:
    """From far off, the lines are first made so soft that any shape is near enough."""
    clear(net.velocities)
    clear(net.accelerations)
    if _relax(net, current, math.inf, 1e-9, 5):
        return True
    for stage in range(12):
        _relax(net, current, 5 * 3.0**stage * net.scale, 1e-4, 20)
    return _relax(net, current, math.inf, 1e-9, 100) or _relax(net, current, math.inf, 1e-5, 1)
