"""Write the rotor's table of spar_turbine.toml, in ROSCO's format: `python spar_turbine_rotor.py [FOLDER]`.

The blades are laid out for a tip speed ratio of 8, with a generic airfoil, and solved by blade elements and momentum.
"""

import sys
from pathlib import Path

import numpy as np

PITCHES, RATIOS = np.arange(-2.0, 33, 2), np.arange(2.0, 15)  # the first are in degrees
RADII = np.linspace(0.22, 0.98, 20)  # over the tip's; each stands for 0.04
INFLOW = 2 / 3 * np.arctan(1 / (8 * RADII))
SOLIDITY, TWIST = 4 * (1 - np.cos(INFLOW)), INFLOW - np.radians(6)  # for a lift coefficient of 1 at 6 degrees


def coefficients(ratio: float, pitch: float) -> tuple[float, float]:
    """Of thrust and of torque."""
    axial, swirl = np.zeros((2, len(RADII)))
    for _ in range(300):
        inflow = np.arctan2(1 - axial, ratio * RADII * (1 + swirl))
        attack = np.degrees(inflow - TWIST) - pitch
        lift = np.clip(0.4 + 0.1 * attack, -0.8, 1.4)
        drag = 0.008 + 5e-5 * (attack - 3) ** 2 + 0.02 * np.maximum(np.abs(attack - 1) - 12, 0)
        loading = SOLIDITY * ((1 - axial) ** 2 + (ratio * RADII * (1 + swirl)) ** 2)
        along = loading * (lift * np.cos(inflow) + drag * np.sin(inflow))
        around = loading * (lift * np.sin(inflow) - drag * np.cos(inflow))
        tip_loss = 2 / np.pi * np.arccos(np.exp(-1.5 * (1 - RADII) / (RADII * np.sin(inflow))))
        load = np.clip(along / tip_loss, -1.5, 1.5)
        axial += 0.1 * (0.246 * load + 0.0586 * load**2 + 0.0883 * load**3 - axial)  # Madsen and others (2010)
        swirl += 0.1 * (around / (4 * tip_loss * (1 - axial) * ratio * RADII) - swirl)
    return 0.08 * along @ RADII, 0.08 * around @ RADII**2


if __name__ == "__main__":
    thrust, torque = np.array([[coefficients(ratio, pitch) for pitch in PITCHES] for ratio in RATIOS]).transpose(
        2, 0, 1
    )
    blocks = {
        "Pitch angle vector (deg)": PITCHES[None],
        "TSR vector": RATIOS[None],
        "Wind speed vector (m/s)": [[11.0]],
    }
    blocks |= {
        "Power coefficient": RATIOS[:, None] * torque,
        "Thrust coefficient": thrust,
        "Torque coefficient": torque,
    }
    with Path(*sys.argv[1:2], "spar_turbine_rotor.txt").open("w") as file:
        for title, values in blocks.items():
            np.savetxt(file, values, "%.4g", header=title)
