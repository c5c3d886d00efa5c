"""A ship's viscous roll damping, by the simplified Ikeda method (Kawahara, Maekawa and Ikeda 2009).

Its part from waves is left out, since the panel method gives that. The terms of speed are Ikeda's own (Himeno 1981).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

_VISCOSITY = 1.14e-6  # m2/s
RANGES = {
    "block coefficient": (0.5, 0.85),
    "midship coefficient": (0.9, 0.99),
    "breadth over draft": (2.5, 4.5),
    "depth of the centre of gravity over draft": (-1.5, 0.2),
    "roll frequency times the root of half the breadth over g": (0.0, 1.0),
    "bilge keels' length over the ship's": (0.05, 0.4),
    "bilge keels' breadth over the ship's": (0.01, 0.06),
}


@dataclass(frozen=True)
class Ship:
    length: float
    breadth: float
    draft: float
    block: float
    midship: float
    centre: float  # z of the centre of gravity
    keel_length: float
    keel_breadth: float
    omega: float  # of roll
    gravity: float

    @property
    def ratios(self) -> dict[str, float]:
        frequency = self.omega * math.sqrt(self.breadth / 2 / self.gravity)
        values = [self.block, self.midship, self.breadth / self.draft, -self.centre / self.draft, frequency]
        keels = [self.keel_length / self.length, self.keel_breadth / self.breadth] * (self.keel_length > 0)
        return dict(zip(RANGES, values + keels, strict=False))

    def parts(self, degrees: float, speed: float = 0.0) -> dict[str, float]:
        """The linear damping that is equivalent at this amplitude, over the water's density."""
        block, midship, flatness, depth, _, *keels = (
            float(np.clip(value, *RANGES[name])) for name, value in self.ratios.items()
        )
        length, breadth, draft = self.length, self.breadth, self.draft
        angle, reduced = math.radians(degrees), self.omega * self.length
        unit = self.omega * self.block * length * draft * breadth**3

        arm = draft * ((0.887 + 0.145 * block) * (1.7 + block * flatness) - 2 * depth) / math.pi
        skin = 1.328 / math.sqrt(3.22 * (arm * angle) ** 2 * self.omega / (2 * math.pi * _VISCOSITY))
        friction = 4 / (3 * math.pi) * length * (1.75 * draft + block * breadth) * arm**3 * angle * self.omega * skin

        size: Any = (0.0155 - 0.0182 * block) * (flatness - 1.8) ** 3 + np.polyval(
            [-79.414, 215.695, -215.883, 93.894, -14.848], block
        )
        by_depth = np.polyval([0.9717, -1.55, 0.723], block) * depth + 0.04567 * block + 0.9408
        by_depth *= (3.98 * block - 5.1525) * (1.6 - 0.2 * flatness) * depth
        by_bilge = (0.25 * depth + 0.95) * depth + np.polyval([-219.2, 443.7, -283.3, 59.6], block)
        by_bilge *= midship ** ((46.5 - 15 * flatness) * block + 11.2 * flatness - 28.6)
        eddies = 4 * angle / (3 * math.pi * block * flatness**3) * max(size, 0.0) * math.exp(by_depth + by_bilge)

        of_keels: Any = 0.0
        if keels:
            long, wide = keels
            size = (0.3907 - 0.3651 * block) * (flatness - 2.83) ** 2 - 2.21 * block + 2.632
            size *= np.polyval([0.00255, 0.122, 0.4794], degrees)
            size *= long * (np.polyval([5.2857, -0.01185, 0.00189], wide) - (0.8913 * wide + 0.0733) * wide * long)
            by_depth = depth * (5 * wide + 0.3 * flatness - 0.2 * long + np.polyval([0.00125, -0.0425, -1.86], degrees))
            by_bilge = 1.2 * block - 15 * wide - 0.1 * flatness + np.polyval([-0.0657, 0.0586, 1.6164], depth)
            of_keels = size * math.exp(by_depth + by_bilge * midship ** (2.5 * depth + 15.75))

        fullness = 0 if midship <= 0.92 else 0.1 if midship <= 0.97 else 0.3
        slope = 2 * math.pi * draft / length + fullness * (4.1 * breadth / length - 0.045)
        return {
            "friction": friction * (1 + 4.1 * speed / reduced),
            "eddies": unit * eddies / (1 + (speed / (0.04 * reduced)) ** 2),
            "bilge keels": unit * of_keels,
            "lift": 0.075 * speed * length * draft**3 * slope * (1 - 2.8 * depth + 14 / 3 * depth**2),
        }
