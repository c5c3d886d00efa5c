"""From an equation and its memory to the plain arrays of the runtime."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.model.body import Body
from hydroflex.model.compiled import CompiledModel
from hydroflex.model.drag import drag_arrays
from hydroflex.model.equation import Equation
from hydroflex.model.outputs import output_map
from hydroflex.model.radiation import Radiation
from hydroflex.model.second_order import Qtf, second_order_arrays
from hydroflex.model.stability import check_stable
from hydroflex.model.system import closed_loop, diagonalized, system_arrays
from hydroflex.model.variables import NONLINEAR_PARTS, Variable, names, nonlinear_parts, variable_arrays

FIT_ERROR_TO_WARN_OF = 0.05


def _direct(arrays: dict[str, Array], form: str) -> Array:
    """The size of each output's terms other than the states."""
    return np.abs(arrays[f"{form}.outputs"][:, arrays[f"{form}.initial"].shape[1] :])


def _feedthrough(equation: Equation, arrays: dict[str, Array]) -> Array:
    """Whether each input reaches each output with no step between, in either form of the memory."""
    inputs, modes = equation.input_forces.shape
    direct = sum(_direct(arrays, form)[:, : modes + inputs] for form in ("fit", "convolution"))
    return np.asarray(direct @ np.vstack([np.abs(equation.input_forces.T), np.eye(inputs)]) > 0)


def assemble(body: Body, radiation: Radiation, qtfs: dict[str, Qtf], variables: tuple[Variable, ...]) -> CompiledModel:
    equation, convolution = radiation.equation, radiation.convolution
    hydro, case = equation.rows.hydro, equation.case
    outputs = output_map(equation, names(variables, "output"))
    damping = np.zeros((*hydro.infinite_added_mass.shape, len(hydro.omega)))
    damping[:, equation.free] = np.moveaxis(convolution.damping, 0, 2)
    error = radiation.error(radiation.fit)
    arrays = (
        variable_arrays(variables)
        | hydro.table
        | drag_arrays(body, equation)
        | second_order_arrays(body, equation, qtfs)
        | {
            "damping": damping,
            "damping_to_kernel": np.ascontiguousarray(convolution.transform[:, :0:-1]),
            "input_forces": equation.input_forces,
            "given_sea": np.zeros((0, 4)),  # the cache puts the case's own in its place
            "flexibility": equation.flexibility,
            "kinds": np.array([list(NONLINEAR_PARTS).index(part) for part in nonlinear_parts(case)], dtype=float),
            "depth": np.array((body.imported and body.imported.depth) or case.water.depth),
            "speed": np.array(case.hydro.speed),
            "gravity": np.array(case.water.gravity),
            "longest_substep": np.array(0.5 / hydro.omega[-1]),
            "knot_spacing": np.array(convolution.spacing),
            "fit_error": np.array(error),
            "fit_states": np.array(sum(len(g.columns) * len(g.poles.drive) for g in radiation.fit.groups)),
        }
    )
    for prefix, memory in (("fit", radiation.fit.realized()), ("convolution", convolution.realized())):
        loop = closed_loop(equation, memory)
        form = diagonalized(loop)
        if prefix == "fit":
            check_stable(equation, form)
        arrays |= {f"{prefix}.{k}": v for k, v in system_arrays(equation, memory, loop, form, outputs).items()}
    loaded = _direct(arrays, "fit").any(axis=1) | _direct(arrays, "convolution").any(axis=1)
    arrays["output_terms"] = np.array([outputs.constants, outputs.wave_rows, outputs.memory_rows, loaded], dtype=float)
    if error > FIT_ERROR_TO_WARN_OF:
        warn(
            f"The radiation fit is off by up to {100 * error:.0f} percent of the data's peak. "
            "Use smaller panels or more frequencies, and compare with radiation.convolution = true."
        )
    return CompiledModel(case.name, case.description or "", variables, arrays, _feedthrough(equation, arrays))
