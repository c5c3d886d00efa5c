"""Write turbine_barge_thrust.csv: the thrust coefficient of a 5 MW rotor, from momentum theory.

Below rated power the axial induction is constant. Above it, the induction is that which gives rated power.
It stands for no real turbine.
"""

from pathlib import Path

import numpy as np

POWER, DIAMETER, AIR_DENSITY = 5e6, 126.0, 1.225
INDUCTION = 0.27
EFFICIENCY = 0.8  # of the ideal disc's power, after the losses of blades, gears and generator
CUT_IN, CUT_OUT = 3.0, 25.0


def main() -> None:
    induction = np.linspace(0, INDUCTION, 2001)
    # The power of the disc over the cube of the wind speed.
    gain = EFFICIENCY * 0.5 * AIR_DENSITY * np.pi / 4 * DIAMETER**2 * 4 * induction * (1 - induction) ** 2
    rated = (POWER / gain[-1]) ** (1 / 3)
    speeds = np.sort([rated, *np.arange(CUT_IN, CUT_OUT + 0.25, 0.5)])
    needed = np.interp(POWER / speeds**3, gain, induction)
    rows = (f"{speed:.2f},{4 * a * (1 - a):.4f}\n" for speed, a in zip(speeds, needed, strict=True))
    Path(__file__).with_suffix(".csv").write_text("wind_speed,ct\n" + "".join(rows))


if __name__ == "__main__":
    main()
