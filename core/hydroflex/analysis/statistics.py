"""Statistics of motions, loads and stresses in one sea: from a time series, and from the spectrum."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.fft

from hydroflex.analysis import fatigue
from hydroflex.analysis.extremes import fit_tail
from hydroflex.analysis.modes import branches
from hydroflex.analysis.rao import responses
from hydroflex.analysis.series import Run
from hydroflex.analysis.working_point import about_rest
from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.linear.equation import Equation
from hydroflex.linear.variables import LOADS, PLATE_MOMENTS
from hydroflex.loads import MOORING, ROTOR, SLAMMING, WETTED, left_out, warn_of_coupled
from hydroflex.model.compiled import CompiledModel
from hydroflex.model.stages import Stages
from hydroflex.schema.core_case import CoreCase
from hydroflex.sea.components import Sea
from hydroflex.threads import serial_blas

THREE_HOURS = 10_800.0
SPRINGING_FROM = 0.8  # of the first wet elastic frequency
FIGURES = {
    "mean": "Mean",
    "std": "Standard deviation",
    "tz": "Mean zero-upcrossing period in s",
    "maximum": "Probable three-hour maximum",
    "largest": "Largest value of the record",
    "smallest": "Smallest value of the record",
    "equivalent_load": "Damage-equivalent range",
    "damage": "Miner's sum over the record after the ramp",
    "life": "Fatigue life in years",
    "springing_share": "Share of the damage that is due to springing",
    "spectral_std": "Standard deviation, from the spectrum",
    "spectral_tz": "Mean zero-upcrossing period in s, from the spectrum",
    "spectral_maximum": "Probable three-hour maximum, from the spectrum",
    **{
        f"tail_{side}{name}": meaning % side
        for side in ("maximum", "minimum")
        for name, meaning in (
            ("", "Probable three-hour %s, from the tail of the peaks"),
            ("_margin", "Half the width of the 95%% interval of that %s"),
            ("_shape", "Weibull shape of the tail toward the %s"),
            ("_shape_margin", "Half the width of the 95%% interval of that shape toward the %s"),
        )
    },
}
_SAMPLES_PER_PERIOD = 12
_VALUES_AT_ONCE, _LONGEST_RECORD = 2**25, 2e7


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    terms: dict[str, float]  # the factor of each output
    drifts: bool = False
    springs: bool = True


def _quantities(stages: Stages, unrestrained: set[str]) -> Iterator[Quantity]:
    units = {variable.name: variable.unit for variable in stages.variables}

    assembly, case = stages.assembly, stages.case

    def output(name: str, drifts: bool = False, springs: bool = True) -> Quantity:
        return Quantity(name, units[name], {name: 1.0}, drifts, springs)

    for mode, rigid in zip(assembly.modes, assembly.rigid, strict=True):
        yield output(f"{mode}.position", mode in unrestrained, not rigid)
    for section, gauge in zip(case.section, assembly.sections, strict=True):
        yield from (output(f"{section.name}.{load}") for load in LOADS)
        # Each size goes with a force along, or a moment about, one of the section's own axes.
        (x, y, z), sizes = gauge.axes, (section.area, section.modulus, section.horizontal_modulus)
        shares = np.array([[*x, 0, 0, 0], [0, 0, 0, *y], [0, 0, 0, *z]]).round(12)
        factors = section.stress_factor / np.array([size or np.inf for size in sizes]) @ shares
        if terms := {f"{section.name}.{load}": float(each) for load, each in zip(LOADS, factors, strict=True) if each}:
            yield Quantity(f"{section.name}.stress", "Pa", terms)
    yield from (output(f"{point}.{moment}") for point in assembly.plate_moments for moment in PLATE_MOMENTS)
    for joint in case.joint:
        if joint.type != "fixed":
            yield output(f"{joint.name}.position", joint.name in unrestrained, False)
        yield from (output(f"{joint.name}.{load}") for load in LOADS)
        yield from [output(f"{joint.name}.power", springs=False)] * bool(joint.damping)
    for kind in (kind for kind in (MOORING, ROTOR) if kind in stages.kinds):
        yield from (output(name, springs=False) for name in kind.outputs(case))
    yield output("wave.elevation", springs=False)


def _mixture(quantities: tuple[Quantity, ...]) -> tuple[list[str], Array]:
    """The outputs that are needed, and the matrix (quantity, output)."""
    outputs = list(dict.fromkeys(name for quantity in quantities for name in quantity.terms))
    return outputs, np.array([[quantity.terms.get(name, 0.0) for name in outputs] for quantity in quantities])


def probable_maximum(std: float, tz: float) -> float:
    """The mode of the largest of three hours' Rayleigh peaks, above the mean."""
    return std * math.sqrt(2 * math.log(max(THREE_HOURS / tz, 1))) if std else 0.0


def _below(record: Array, step: float, omega: float) -> Array:
    """The part of a record that is slower than `omega`. Mirrored ends make no jump that would ring."""
    trend = np.linspace(-1, 1, len(record))
    trend *= (trend * record).sum() / (trend * trend).sum()
    length = scipy.fft.next_fast_len(len(record), real=True)
    terms = scipy.fft.dct(np.pad(record - trend, (0, length - len(record)), "reflect"))
    terms[math.ceil(omega * step * length / math.pi) :] = 0
    return scipy.fft.idct(terms)[: len(record)] + trend


@dataclass(frozen=True)
class Analysis:
    """All that statistics need, with no file or cache behind it, so that it can be sent to another machine."""

    compiled: CompiledModel
    equation: Equation
    quantities: tuple[Quantity, ...]
    springing_above: float  # rad/s; infinite for a rigid body

    @classmethod
    def of(cls, stages: Stages) -> Self:
        compiled, equation = stages.compiled, stages.equation
        with serial_blas():
            modes = [mode for _, mode in branches(equation)]
        elastic = ~equation.rigid[equation.free]
        first = min(
            (mode.wet for mode, bends in zip(modes, elastic, strict=True) if bends and mode.wet > 0), default=math.inf
        )
        drift = equation.basis[:, [mode.wet == 0 for mode in modes]]
        of_joints = np.einsum("ja,jam->jm", equation.joints.directions, equation.joints.motions) @ drift
        moved = zip([*equation.modes, *(joint.name for joint in stages.case.joint)], [*drift, *of_joints], strict=True)
        quantities = _quantities(stages, {name for name, values in moved if np.abs(values).max(initial=0) > 1e-9})
        warn_of_coupled(stages.case)
        if lacking := left_out(stages.case):
            warn(f"The spectral statistics are linear, and leave out {lacking}. Those of the time series do not.")
        if WETTED in stages.kinds or SLAMMING in stages.kinds:
            warn(
                "Probable and long-term extremes assume that crests and troughs are alike, which in large waves they "
                "are not. Size from the figures whose names hold 'tail', over several seeds."
            )
        return cls(compiled, equation, tuple(quantities), SPRINGING_FROM * first)

    @property
    def case(self) -> CoreCase:
        return self.equation.case

    def figures(self, stop: float, step: float | None, parameters: Mapping[str, float]) -> Array:
        """(figure, quantity), in the order of `FIGURES`."""
        request = Run(self.compiled.variables, stop, 1.0 if step is None else step, parameters, None, [])
        model, equation = self.compiled.running(request.settings), self.equation
        if self.case.finds_rest:
            model.start()
            equation = about_rest(equation, model.run)
        run = model.run
        sea, ramp = run.sea, run.clock.ramp
        step = self._step(sea, stop, step)
        if stop - ramp < 16 * step:
            raise InputError(
                f"A stop of {stop:g} s leaves no record after the ramp of {ramp:g} s. "
                "Stop later, or shorten wave.ramp or the step."
            )
        if stop / step > _LONGEST_RECORD:
            raise InputError(f"A record of {stop / step:.3g} steps is too long. Stop sooner, and use more seeds.")
        slowest = np.abs(sea.omega).min() if len(sea.omega) else 0.0
        with serial_blas():
            records = self._records(stop, step, ramp, parameters)
            plain, tails = zip(*(self._of_record(*each, step, slowest) for each in records), strict=True)
            return np.hstack([plain, self._spectral(equation, sea), tails]).T

    def _step(self, sea: Sea, stop: float, wanted: float | None) -> float:
        """It divides `stop`, so that the record is even."""
        top = self.compiled.run.waves.loads.omega[-1]
        fastest = min(np.abs(sea.omega).max(), top) if len(sea.omega) else top
        if wanted is None:
            # A load that asks for short substeps makes quick responses.
            quick = min((3 * load.longest_substep for load in self.compiled.run.loads), default=math.inf)
            wanted = min(2 * math.pi / fastest / _SAMPLES_PER_PERIOD, quick)
        elif wanted * fastest > math.pi:
            warn(f"A step of {wanted:g} s misses the peaks of the shorter waves. Shorten it, or leave it out.")
        return stop / math.ceil(stop / wanted * (1 - 1e-12)) if stop else wanted

    def _records(
        self, stop: float, step: float, ramp: float, parameters: Mapping[str, float]
    ) -> Iterator[tuple[Quantity, Array]]:
        """Hundreds of sections are run in groups, which bounds the memory."""
        size = max(1, int(_VALUES_AT_ONCE * step / stop))
        for first in range(0, len(self.quantities), size):
            group = self.quantities[first : first + size]
            outputs, mixture = _mixture(group)
            run = Run(self.compiled.variables, stop, step, parameters, None, outputs)
            records, filled = np.empty((len(group), run.rows)), 0
            for times, chunk in run.chunks(self.compiled):
                kept = chunk[times >= ramp]
                records[:, filled : filled + len(kept)] = mixture @ kept.T
                filled += len(kept)
            yield from zip(group, records[:, :filled], strict=True)

    def _of_record(self, quantity: Quantity, record: Array, step: float, slowest: float) -> tuple[list[float], ...]:
        if quantity.drifts and slowest:
            record = record - _below(record, step, slowest / 2)
        duration, curve, is_stress = step * (len(record) - 1), self.case.fatigue, quantity.unit == "Pa"
        mean, std = float(record.mean()), float(record.std())
        crossings = np.count_nonzero((record[:-1] < mean) & (record[1:] >= mean))
        tz = duration / int(crossings) if crossings else math.nan
        points = fatigue.turning_points(record)
        counted = fatigue.cycles(points)
        load = fatigue.equivalent_load(*counted, duration, curve)
        damage = fatigue.damage(*counted, curve) if is_stress else math.nan
        if quantity.name.endswith(".tension") and self.case.mooring and self.case.mooring.breaking_load:
            damage = fatigue.line_damage(*counted, self.case.mooring.breaking_load, curve)
        share = 0.0 if quantity.springs else math.nan
        if quantity.springs and self.springing_above * step < math.pi and (damage if is_stress else load) > 0:
            slow = fatigue.cycles(fatigue.turning_points(_below(record, step, self.springing_above)))
            if is_stress:
                left = fatigue.damage(*slow, curve) / damage
            else:
                left = (fatigue.equivalent_load(*slow, duration, curve) / load) ** curve.equivalent_slope
            share = max(1 - left, 0.0)
        life = duration / fatigue.YEAR / damage if damage else math.inf
        maximum = mean + probable_maximum(std, tz)
        upper, lower = (fit_tail(sign * (points - mean) * (std > 0), THREE_HOURS / duration) for sign in (1, -1))
        tails = [mean + upper.height, *upper[1:], mean - lower.height, *lower[1:]]
        return [mean, std, tz, maximum, points.max(), points.min(), load, damage, life, share], tails

    def _spectral(self, equation: Equation, sea: Sea) -> Array:
        """From the unfitted response to each component of the same sea: (quantity, figure)."""
        outputs, mixture = _mixture(self.quantities)
        moments = np.zeros((len(self.quantities), 2))
        for first in range(0, len(sea.omega), 500):
            part = slice(first, first + 500)
            response = mixture @ responses(equation, outputs, sea.listed[part], sea.heading[None, part])[:, 0]
            moments += np.abs(response * sea.amplitude[part]) ** 2 / 2 @ sea.omega[part, None] ** [0, 2]
        pairs = [(math.sqrt(m0), 2 * math.pi * math.sqrt(m0 / m2) if m2 else math.nan) for m0, m2 in moments]
        figures = np.array([(std, tz, probable_maximum(std, tz)) for std, tz in pairs])
        # A joint's power is not linear in the waves.
        figures[[quantity.unit == "W" and bool(self.case.joint) for quantity in self.quantities]] = math.nan
        return figures
