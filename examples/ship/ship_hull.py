"""Write ship.gdf: the port half of a ship with a flared bow and an overhanging stern, up to its deck."""

from pathlib import Path

import numpy as np

from hydroflex.arrays import Array

LENGTH, BREADTH, DRAFT, FREEBOARD = 150.0, 22.0, 8.0, 7.0  # the length is that of the waterline
ALONG, BELOW, ABOVE = 35, 10, 4  # panels


def midship_section() -> tuple[Array, Array]:
    """y and z from the keel to the deck's edge: a superellipse in equal steps, and then a wall."""
    angle = np.linspace(0, np.pi / 2, 2001)
    radius = (np.sin(angle) ** 5 + np.cos(angle) ** 5) ** (-1 / 5)
    y, z = BREADTH / 2 * radius * np.sin(angle), -DRAFT * radius * np.cos(angle)
    girth = np.concatenate([[0], np.cumsum(np.hypot(np.diff(y), np.diff(z)))])
    steps = np.linspace(0, girth[-1], BELOW + 1)[:-1]
    return (
        np.concatenate([np.interp(steps, girth, y), np.full(ABOVE + 1, BREADTH / 2)]),
        np.concatenate([np.interp(steps, girth, z), np.linspace(0, FREEBOARD, ABOVE + 1)]),
    )


def vertices() -> Array:
    """(station, row, 3): from stern to bow, and from the keel round to the middle of the deck."""
    y, z = midship_section()
    even = np.linspace(-1, 1, ALONG + 1)[:, None]
    u = 0.7 * even + 0.3 * np.sin(np.pi / 2 * even)  # closer at the ends
    depth, height = np.maximum(-z, 0) / DRAFT, np.maximum(z, 0) / FREEBOARD
    bow = LENGTH / 2 + 0.4 * z + 3 * height**2 - 2 * depth**4
    stern = -LENGTH / 2 - 4 * (np.tanh((z + 2) / 3) - np.tanh(2 / 3)) - 0.3 * z
    x = (bow + stern) / 2 + u * (bow - stern) / 2
    fullness = np.where(u > 0, 2.5 * np.exp(0.045 * z), 3.15 * np.exp(0.075 * z))
    bluntness = 1 - 0.45 * height**1.5
    side = np.stack(np.broadcast_arrays(x, y * np.maximum(1 - np.abs(u) ** fullness, 0) ** bluntness, z), axis=2)
    deck = [side[:, -1:] * [1, share, 1] for share in (0.5, 0)]
    return np.concatenate([side, *deck], axis=1)


def gdf() -> str:
    grid = vertices().round(3) + 0.0  # no negative zeros
    panels = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).reshape(-1, 12)
    header = ["Example ship, written by ship_hull.py", "1.0 9.81  ULEN GRAV", "0 1  ISX ISY", str(len(panels))]
    return "\n".join(header + [" ".join(f"{value:.3f}" for value in panel) for panel in panels]) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("ship.gdf").write_text(gdf())
