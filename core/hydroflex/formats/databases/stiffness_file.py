"""The hydrostatic stiffness in KH.dat, as NEMOH and Capytaine write it."""

from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.formats.databases.fortran import Cursor, check_ending


def read_kh(path: Path, modes: int = 6) -> Array:
    """A square matrix of the six rigid modes, or of `modes` if its first row is that long."""
    cursor = Cursor(path)
    check_ending(path, cursor.text)
    size = modes if len(cursor.peek()) == modes else 6
    remedy = f"Give {size} rows of {size} numbers."
    matrix = np.reshape(cursor.numbers(size**2, "the stiffness matrix", remedy), (size, size))
    if cursor.peek():
        cursor.take("the end")
        raise cursor.fault("more numbers follow the stiffness matrix", remedy)
    return matrix
