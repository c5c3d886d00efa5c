"""Fill the matrices of the panel method from the tables of `wave_term`. This is where a large mesh spends its time."""

import math
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from hydroflex.arrays import Array
from hydroflex.hydro.wave_term import GROWTH, LANES

_TILE = 32  # panels; both triangles of a matrix are written from one tile, while it is in the cache


@intrinsic
def _blend(_: Any, table: Any, first: Any, across: Any, start: Any, down: Any) -> Any:
    """Sum four by four cells of `table` with these weights, all lanes at once. numba would take them one by one."""
    result = numba.types.UniTuple(numba.float32, 6)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, (first, across, start, down) = context.make_array(table)(context, builder, arguments[0]), arguments[1:]
        lanes, whole = ir.VectorType(ir.FloatType(), LANES), ir.IntType(32)
        cells, width = builder.bitcast(array.data, lanes.as_pointer()), builder.extract_value(array.shape, 1)

        def weighted(weights: Any, terms: list[Any]) -> Any:
            total = lanes(None)
            for k, term in enumerate(terms):
                one = builder.insert_element(lanes(ir.Undefined), builder.extract_value(weights, k), whole(0))
                weight = builder.shuffle_vector(one, one, ir.VectorType(whole, LANES)(None))
                total = builder.fadd(total, builder.fmul(weight, term, flags=["fast"]), flags=["fast"])
            return total

        rows = (builder.add(builder.mul(builder.add(first, first.type(a)), width), start) for a in range(4))
        cell = [
            [builder.load(builder.gep(cells, [builder.add(row, row.type(b))]), align=4) for b in range(4)]
            for row in rows
        ]
        total = weighted(across, [weighted(down, each) for each in cell])
        return context.make_tuple(builder, result, [builder.extract_element(total, whole(k)) for k in range(6)])

    return result(table, first, across, start, down), emit


@numba.njit(inline="always", fastmath=True)
def _stencil(distance: float, nearest: float, widest: float) -> tuple[int, Any]:
    """The first of four nodes of `wave_term.nodes`, and Lagrange's weights."""
    place = math.log(np.float32(1 + distance / nearest)) / GROWTH + distance / widest
    first = max(int(place) - 1, 0)
    a, one, half, sixth = np.float32(place - first), np.float32(1), np.float32(0.5), np.float32(1 / 6)
    b, c, d = a - one, a - one - one, a - one - one - one
    return first, (-b * c * d * sixth, a * c * d * half, -a * b * d * half, a * b * c * sixth)


@numba.njit(inline="always", fastmath=True)
def _pair(tile: Array, i: int, j: int, geometry: tuple[Array, ...], tables: Array, steps: Array) -> None:
    """Set (from j to i or back, layer, image, i, j) of `tile`."""
    (points, normals, areas), nearest, widest, row, column = geometry, steps[0], steps[1], i % _TILE, j % _TILE
    depth, rise = -points[0, i, 2] - points[0, j, 2], points[0, j, 2] - points[0, i, 2]
    down, by_sum = _stencil(depth, nearest, 1e30)
    apart, by_gap = _stencil(abs(rise), nearest, 1e30) if len(tables) > 1 else (down, by_sum)
    for image in range(len(points)):
        x, y = points[0, j, 0] - points[image, i, 0], points[0, j, 1] - points[image, i, 1]
        radius = math.sqrt(x * x + y * y)
        # A panel of the lid is its own image: `near_surface` completes its integral.
        first, by_radius = _stencil(nearest if radius + depth == 0 else radius, nearest, widest)
        s: Any = _blend(tables[0], first, by_radius, down, by_sum)
        value, outward, upward, between = complex(s[0], s[1]), complex(s[2], s[3]), complex(s[4], s[5]), 0j
        if len(tables) > 1:
            s = _blend(tables[1], first, by_radius, apart, by_gap)
            value, outward = value + complex(s[0], s[1]), outward + complex(s[2], s[3])
            between = complex(s[4], s[5]) if rise > 0 else complex(-s[4], -s[5])
        inverse = 1 / (radius + 1e-30)
        along = (x * normals[j, 0] + y * normals[j, 1]) * inverse
        tile[0, 0, image, row, column] = areas[j] * value
        tile[0, 1, image, row, column] = areas[j] * (along * outward + normals[j, 2] * (upward + between))
        x, y = points[0, i, 0] - points[image, j, 0], points[0, i, 1] - points[image, j, 1]
        along = (x * normals[i, 0] + y * normals[i, 1]) * inverse
        tile[1, 0, image, column, row] = areas[i] * value
        tile[1, 1, image, column, row] = areas[i] * (along * outward + normals[i, 2] * (upward - between))


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def fill(layers: Array, fixed: Array, geometry: tuple[Array, ...], tables: Array, steps: Array) -> None:
    """`layers` (layer, class, point, panel) become `fixed` plus the wave term.

    `geometry` is the points (image, point, 3), and the normals and areas of the first image. `steps` are `nearest`
    and `widest` of the tables.
    """
    images, size = layers.shape[1:3]
    tile = np.zeros((2, 2, images, _TILE, _TILE), np.complex64)
    for top in range(0, size, _TILE):
        for left in range(top, size, _TILE):
            for i in range(top, min(top + _TILE, size)):
                for j in range(left, min(left + _TILE, size)):
                    _pair(tile, i, j, geometry, tables, steps)
            # From images to classes, by Hadamard's transform.
            flat = tile.reshape(4, images, -1)
            for bit in range(images // 2):  # there are one, two or four images
                for one in range(images):
                    for block in range(4 * (one >> bit & 1 == 0)):
                        plus, minus = flat[block, one], flat[block, one + (1 << bit)]
                        for k in range(len(plus)):
                            plus[k], minus[k] = plus[k] + minus[k], plus[k] - minus[k]
            for side, (row, column) in enumerate(((top, left), (left, top))):
                for block in range(2 * images):
                    layer, own = divmod(block, images)
                    for i in range(min(_TILE, size - row)):
                        target, given = layers[layer, own, row + i, column:], fixed[layer, own, row + i, column:]
                        for j in range(min(_TILE, size - column)):
                            target[j] = tile[side, layer, own, i, j] + given[j]


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def fill_at_surface(
    layers: Array, fixed: Array, points: Array, panels: tuple[Array, ...], tables: Array, steps: Array
) -> None:
    """As `fill`, for `points` (image, point, 3) in z = 0, and the time factor exp(+i omega t).

    `layers` are (image, panel, layer, point). `panels` are the centres, normals and areas of the first image.
    """
    (centres, normals, areas), nearest, widest, rising = panels, steps[0], steps[1], tables[0]
    falling, shallow = tables[-1], len(tables) > 1
    for j in range(len(areas)):
        (px, py, z), (nx, ny, nz), area = centres[j], normals[j], areas[j]
        down, by_height = _stencil(-z, nearest, 1e30)
        for image in range(len(points)):
            for i in range(points.shape[1]):
                x, y = px - points[image, i, 0], py - points[image, i, 1]
                radius = math.sqrt(x * x + y * y)
                first, by_radius = _stencil(radius, nearest, widest)
                s: Any = _blend(rising, first, by_radius, down, by_height)
                if shallow:
                    t: Any = _blend(falling, first, by_radius, down, by_height)
                    s = (s[0] + t[0], s[1] + t[1], s[2] + t[2], s[3] + t[3], s[4] - t[4], s[5] - t[5])
                along = (x * nx + y * ny) / (radius + 1e-30)
                slope = complex(along * s[2] + nz * s[4], -along * s[3] - nz * s[5])
                layers[image, j, 0, i] = fixed[image, j, 0, i] + area * complex(s[0], -s[1])
                layers[image, j, 1, i] = fixed[image, j, 1, i] + area * slope
