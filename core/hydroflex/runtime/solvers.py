"""Linear equations, solved in place."""

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import compiled


@compiled
def solve_banded(band: Array, values: Array) -> None:
    """`band[i, k]` is the entry (i + k, i) of a symmetric, positive definite matrix. It is overwritten."""
    size, width = band.shape
    for i in range(size):
        inverse = band[i, 0] = 1 / band[i, 0]
        for k in range(1, min(width, size - i)):
            factor = band[i, k] * inverse
            if factor:
                values[i + k] -= factor * values[i]
                for j in range(k, width):
                    band[i + k, j - k] -= factor * band[i, j]
    for i in range(size - 1, -1, -1):
        total = values[i]
        for k in range(1, min(width, size - i)):
            total -= band[i, k] * values[i + k]
        values[i] = total * band[i, 0]


@compiled
def solve_dense(system: Array) -> None:
    """Each row of `system` is an equation, with its right side last. That column becomes the solution."""
    size = len(system)
    for i in range(size):
        pivot = i
        for row in range(i, size):
            if abs(system[row, i]) > abs(system[pivot, i]):
                pivot = row
        for k in range(size + 1):
            system[i, k], system[pivot, k] = system[pivot, k], system[i, k]
        for row in range(size):
            factor = system[row, i] / (system[i, i] or 1e-300) if row != i else 0.0
            for k in range(i, size + 1):
                system[row, k] -= factor * system[i, k]
    for i in range(size):
        system[i, size] /= system[i, i] or 1e-300
