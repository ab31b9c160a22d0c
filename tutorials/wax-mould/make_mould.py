"""Write mould.stl, in millimetres: a bell with five flutes, on a base that slopes outward."""

from pathlib import Path

import meshio
import numpy as np
from scipy.spatial import Delaunay

BASE, BELL, HEIGHT = 45.0, 24.0, 25.0  # mm: two radii and a height
SLOPE = 0.25
RINGS = 36

rings = [(ring, np.linspace(0, 2 * np.pi, max(6 * ring, 1), endpoint=False)) for ring in range(RINGS + 1)]
radius = np.concatenate([np.full(len(angles), BASE * ring / RINGS) for ring, angles in rings])
angle = np.concatenate([angles for _, angles in rings])
x, y = radius * np.cos(angle), radius * np.sin(angle)
reach = BELL * (1 + 0.12 * np.cos(5 * angle))
z = HEIGHT * np.exp(-((radius / reach) ** 3)) + SLOPE * (BASE - radius)

triangles = Delaunay(np.column_stack([x, y])).simplices
meshio.write_points_cells(Path(__file__).with_name("mould.stl"), np.column_stack([x, y, z]), [("triangle", triangles)])
