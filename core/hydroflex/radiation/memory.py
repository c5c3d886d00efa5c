"""The part of the radiation memory that joins the linear system."""

from dataclasses import dataclass

from hydroflex.arrays import Array


@dataclass(frozen=True)
class LinearMemory:
    """With v the velocities of the free modes, and z' = dynamics z + drive v, each row's memory load is

    output z + damping v + added_mass v'.
    """

    dynamics: Array  # (state, state)
    drive: Array  # (state, column)
    output: Array  # (row, state)
    damping: Array  # (row, column)
    added_mass: Array  # (row, column): a correction to that at infinite frequency
