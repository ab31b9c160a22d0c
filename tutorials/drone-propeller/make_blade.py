"""Write blade.csv: a propeller of 21 by 13 inches, with a constant geometric pitch and an elliptic tip."""

from pathlib import Path

import numpy as np

DIAMETER, PITCH = 21.0, 13.0  # in

rows = ["r/R,c/R,twist [deg],airfoil,polar"]
for share in np.linspace(0.2, 1, 17):
    chord = 0.02 + 0.14 * np.sqrt(1 - ((share - 0.45) / 0.56) ** 2)
    twist = np.degrees(np.arctan(PITCH / (np.pi * DIAMETER * share)))
    rows.append(f"{share:.2f},{chord:.4f},{twist:.2f},naca44{round(15 - 5 * share)},neuralfoil")
Path("blade.csv").write_text("\n".join(rows) + "\n")
