"""The keys that turn stress into damage. The model does not depend on them."""

from typing import Annotated

from hydroflex.schema.tables import Table
from hydroflex.schema.values import number

Slope = Annotated[float, number(1, 25)]
Cycles = Annotated[float, number(1, 1e12)]


class Fatigue(Table):
    """How stress becomes fatigue damage. The S-N curve is log10 N = `log_a` - `slope` log10 S, where N is the number of
    cycles to failure at the stress range S in MPa. The default is DNV's curve D in air. Changing these keys does not
    rebuild the model."""

    slope: Slope = 3.0
    """Slope of the S-N curve."""
    log_a: Annotated[float, number(1, 80, note="for stress ranges in MPa")] = 12.164
    """Intercept of the S-N curve."""
    second_slope: Slope | None = None
    """Slope beyond the knee. The default is 5. If you give `slope` or `log_a`, the default is a curve with one
    slope."""
    knee_cycles: Cycles = 1e7
    """Number of cycles at the knee, where the two slopes meet."""
    equivalent_slope: Slope = 3.0
    """Slope that is used for the damage-equivalent load."""
    equivalent_cycles: Cycles = 1e7
    """Number of cycles of the damage-equivalent load."""
    line_slope: Slope = 3.0
    """Slope of the fatigue curve of mooring lines."""
    line_cycles: Cycles = 316.0
    """Intercept of that curve: a mooring line lasts `line_cycles / R^line_slope` cycles. R is the range of tension
    divided by `mooring.breaking_load`. The defaults are for studless chain, from API RP 2SK."""
    design_life: Annotated[float, number(1e-3, 1e4, "years")] = 25.0
    """Design life of the structure."""

    @property
    def slope_past_knee(self) -> float:
        """A curve of the user's own has one slope unless it names a second."""
        return self.second_slope or (self.slope if {"slope", "log_a"} & self.model_fields_set else 5.0)
