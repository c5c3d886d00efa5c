"""From a model's arrays and its parameters to a running model at its start."""

from collections.abc import Mapping

import numpy as np

from . import slots
from .interpolation import Array
from .kinematics import velocities
from .memory import Core, block, pack
from .outputs import complete_signals
from .sea import gathering, qtf_heading, sea_of, wave_loads
from .waves import set_phasors, update_wave_force


def _kernel(arrays: Mapping[str, Array], wanted: bool) -> tuple[Array, Array]:
    damping, transform = arrays["damping"], arrays["damping_to_kernel"]
    if not wanted:
        return np.zeros((0, 0)), np.zeros((0, 0))
    return damping.reshape(-1, damping.shape[2]) @ transform, np.abs(damping).max(axis=2)


def new_core(arrays: Mapping[str, Array], values: Array, time: float) -> Core:
    prefix = "convolution." if values[slots.CONVOLUTION] else "fit."
    system = {name.removeprefix(prefix): arrays[name] for name in arrays if name.startswith(prefix)}
    inputs, modes = arrays["input_forces"].shape
    states, fast = system["initial"].shape[1], len(system["eigenvalues"])
    sea = sea_of(arrays, values)
    loads = wave_loads(arrays, sea)
    kernel, kernel_peaks = _kernel(arrays, bool(values[slots.CONVOLUTION]))
    initial = values[slots.INITIAL : slots.INITIAL + modes] @ system["initial"]
    rows, places, toward = len(loads) - 1, arrays["drag_places"], np.radians(values[slots.CURRENT_HEADING])
    flow = velocities(places, sea.omega, sea.heading, float(arrays["depth"]), float(arrays["gravity"])) * sea.amplitude
    core = pack(
        {
            slots.CLOCK: np.array([time, time, 0, 0, time, 0]),
            slots.VALUES: values,
            slots.PREVIOUS_INPUTS: np.zeros(inputs),
            slots.SIGNALS: np.pad(initial, (0, system["outputs"].shape[1] - states)),
            slots.PHASORS: np.zeros((2, len(sea.omega))),
            slots.WAVE_FORCE: np.zeros((2, modes)),
            slots.MEMORY_FORCE: np.zeros((2, modes)),
            slots.HELD_LOAD: np.zeros(modes),
            slots.HISTORY: np.zeros((modes, kernel.shape[1] + 1)),
            slots.SETTINGS: np.array([arrays["longest_substep"], arrays["knot_spacing"], -1.0]),
            slots.OMEGA: sea.omega,
            slots.WAVE_LOADS: np.hstack([loads.real, -loads.imag]),
            slots.KERNEL: kernel,
            slots.KERNEL_PEAKS: kernel_peaks,
            slots.INPUT_FORCES: arrays["input_forces"],
            slots.EIGENVALUES: system["eigenvalues"],
            slots.FAST_GAINS: system["fast_gains"],
            slots.FAST_SPANS: system["fast_spans"],
            slots.SLOW_POWERS: system["slow_powers"],
            slots.SLOW_GAINS: system["slow_gains"],
            slots.OUTPUT_MATRIX: system["outputs"],
            slots.OUTPUT_TERMS: arrays["output_terms"],
            slots.KINDS: arrays["kinds"],
            slots.DRAG_CURRENT: values[slots.CURRENT_SPEED] * places[:, 3:5] @ [np.cos(toward), np.sin(toward)],
            slots.DRAG_WAVES: np.hstack([flow.real, -flow.imag]),
            slots.DRAG_MOTION: arrays["drag_motion"],
            slots.DRAG_LOADS: arrays["drag_loads"],
            slots.GATHER: gathering(arrays, sea),
            slots.SQUARES: arrays["squares"][qtf_heading(arrays, values[slots.HEADING])],
            slots.ROTATION: np.zeros((2, len(sea.omega))),
            slots.FAST_STEP: np.zeros(fast),
            slots.SLOW_STEP: np.zeros((states - fast, states - fast)),
            slots.FORCING: np.zeros((4 * modes, states)),
            slots.INPUT_FORCE: np.zeros((2, modes)),
            slots.POLYNOMIAL: np.zeros((4, modes)),
            slots.MOTION: np.zeros((2, modes)),
            slots.MEAN_PHASORS: np.zeros((2, len(sea.omega))),
            slots.ROW_LOADS: np.zeros(rows),
            slots.GATHERED: np.zeros(2 * len(arrays["qtf_omega"])),
            slots.SCRATCH: np.zeros(max(4 * states, 2 * len(sea.omega))),
        }
    )
    set_phasors(core, slots.PHASORS, time)
    update_wave_force(core)
    return core


def begin(arrays: Mapping[str, Array], core: Core) -> None:
    """Take up the loads of the start: hold the nonlinear ones, and settle under them and the inputs if asked to."""
    complete_signals(core)
    values, signals, (inputs, modes) = (
        block(core, slots.VALUES)[0],
        block(core, slots.SIGNALS)[0],
        arrays["input_forces"].shape,
    )
    initial = arrays["convolution.initial" if values[slots.CONVOLUTION] else "fit.initial"]
    steady = signals[initial.shape[1] :][:modes] - block(core, slots.WAVE_FORCE)[0]
    if len(arrays["kinds"]):
        block(core, slots.HELD_LOAD)[0] = steady - values[-inputs:] @ arrays["input_forces"]
    if values[slots.EQUILIBRIUM]:
        signals[: initial.shape[1]] += steady @ arrays["flexibility"] @ initial
