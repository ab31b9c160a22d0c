"""Write blade.csv: a blade of 40 m for a tip speed ratio of 7.5, shaped by Schmitz's optimum."""

from pathlib import Path

import numpy as np

TIP, BLADES, SPEED_RATIO = 40.0, 3, 7.5
LIFT, ANGLE = 0.95, 5.5  # the sections' design lift, and its angle of attack in degrees

radii = np.linspace(6, 39.5, 14)
inflow = 2 / 3 * np.arctan(TIP / (SPEED_RATIO * radii))
chords = np.minimum(8 * np.pi * radii * (1 - np.cos(inflow)) / (BLADES * LIFT), 3.4)
thicknesses = np.interp(radii, [6, 20, 40], [28, 20, 15])

rows = ["r [m],chord [m],twist [deg],airfoil,polar", "1.2,2.0,16,,round.csv", "3.0,2.1,16,,round.csv"]
for r, chord, twist, thickness in zip(radii, chords, np.degrees(inflow) - ANGLE, thicknesses, strict=True):
    rows.append(f"{r:.2f},{chord:.3f},{min(twist, 16):.2f},naca44{thickness:.0f},neuralfoil")
Path("blade.csv").write_text("\n".join(rows) + "\n")
Path("round.csv").write_text("alpha,cl,cd\n-180,0,0.5\n0,0,0.5\n180,0,0.5\n")
