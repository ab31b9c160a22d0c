"""Joining closed parts that pass through each other. Manifold finds their union."""

import numpy as np
from manifold3d import Error, Manifold, Mesh64, OpType
from scipy.spatial import KDTree

from ddms.compute.arrays import Flags
from ddms.geometry.remeshing.slivers import without_slivers
from ddms.geometry.repair.holes import with_lids
from ddms.geometry.repair.rims import lie_in_walls
from ddms.geometry.surface import Surface
from ddms.geometry.topology import bodies, compacted
from ddms.geometry.walls import Walls


def united(mesh: Surface, crossing: Flags, walls: Walls) -> Surface | None:
    """The bodies that have `crossing` cells as one skin, beside the others. None if one of them is no solid."""
    body = bodies(mesh.cells, len(mesh.points))
    involved, solids = np.unique(body[mesh.cells[crossing, 0]]), []
    for number in involved:
        own = with_lids(Surface(mesh.points, mesh.cells[body[mesh.cells[:, 0]] == number]), walls)
        points, cells = compacted(own.points, own.cells)
        each_its_own = np.arange(len(cells), dtype=np.uint64)  # or cells in one plane would be merged
        solids.append(Manifold(Mesh64(points, cells.astype(np.uint64), face_id=each_its_own)))
    if any(solid.status() != Error.NoError for solid in solids):
        return None
    union = Manifold.batch_boolean(solids, OpType.Add).to_mesh64()
    points, cells = np.array(union.vert_properties), np.array(union.tri_verts, dtype=int)
    others = mesh.cells[~np.isin(body[mesh.cells[:, 0]], involved)]
    points, cells = np.vstack([points, mesh.points]), np.vstack([cells, others + len(points)])
    points, cells = compacted(points, cells[~lie_in_walls(points, cells, walls)])
    return without_slivers(Surface(points, cells), KDTree(mesh.points).query(points)[0] > 0)
