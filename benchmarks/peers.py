"""Whole commands against their peers, on one thread of an idle machine: python benchmarks/peers.py [NAME]...

`ice3d` needs DDMS_ICE3D, a checkout of github.com/sdhzhs/ICE3D that has been built. `release` needs our git history.
"""

from pathlib import Path

import meshio
import numpy as np
import tomli_w
from bodies import plot3d_blocks, plot3d_quads

FIRST_RELEASE = "f227f40"
REPEATS = 7


def write_ice3d_case(given: Path, folder: Path) -> Path:
    """ICE3D's wing and its loads at the cells as one VTU file, and a case with the values of its script."""
    points, quads = plot3d_quads(given / "GLC305surf.xyz")
    air, drops = (
        np.vstack([block.reshape(len(block), -1).T for block in plot3d_blocks(given / name, 4)])
        for name in ("wallflux_GLC305.dat", "drop_GLC305.dat")
    )
    fields = {"p": air[:, 0], "htc": air[:, 2], "shear": air[:, 3:], "beta": drops[:, 0]}
    cell_data = {name: [values] for name, values in fields.items()}
    meshio.write(folder / "wing.vtu", meshio.Mesh(points, [("quad", quads)], cell_data=cell_data))
    loads = {"pressure": "p", "heat_transfer": "htc", "shear": "shear", "collection_efficiency": "beta"}
    case = {
        "geometry": {"mesh": "wing.vtu", "refine": False},
        "air": {"speed": 111.81, "temperature": 263.03, "angle_of_attack": 4, "file": {"path": "wing.vtu", **loads}},
        "cloud": {"lwc": "0.68 g/m^3", "mvd": "20 um"},
        "run": {"duration": 120},
    }
    (folder / "case.toml").write_text(tomli_w.dumps(case))
    return folder / "case.toml"
