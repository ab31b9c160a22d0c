"""How the vertices and cells of a surface are joined. It stays the same as the ice grows."""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Flags, Floats, Ints


class Topology(NamedTuple):
    """Lists per vertex, stored end to end: vertex v owns entries start[v] to start[v + 1]."""

    corner_start: Ints
    corners: Ints
    """The corners at each vertex, as cell * dimension + place in the cell."""
    link_start: Ints
    links: Ints
    """The neighbours of each vertex, in rising order."""
    back_links: Ints
    """For each link, the index of the link that runs the other way."""
    across: Ints
    """(cells, dimension): the cell beyond the side opposite each corner, or -1 at an open edge."""
    on_rim: Flags
    """Which vertices lie on an open edge."""


def connect(cells: Ints, vertex_count: int) -> Topology:
    """Find the topology of segments or triangles."""
    size = cells.shape[1]
    vertices = np.arange(vertex_count + 1)
    corners = np.argsort(cells.ravel(), kind="stable")
    following = np.roll(cells, -1, axis=1).ravel()
    previous = np.roll(cells, 1, axis=1).ravel()

    keys = np.concatenate([cells.ravel() * vertex_count + following, following * vertex_count + cells.ravel()])
    keys.sort()
    keys = keys[np.diff(keys, prepend=-1) > 0]
    owners, links = np.divmod(keys, vertex_count)

    sides = np.minimum(following, previous) * vertex_count + np.maximum(following, previous)
    order = np.argsort(sides, kind="stable")
    twins = np.flatnonzero(np.diff(sides[order]) == 0)
    across = np.full(cells.size, -1)
    across[order[twins]] = order[twins + 1] // size
    across[order[twins + 1]] = order[twins] // size
    on_rim = np.zeros(vertex_count, dtype=bool)
    on_rim[following[across < 0]] = on_rim[previous[across < 0]] = True

    return Topology(
        corner_start=np.searchsorted(cells.ravel()[corners], vertices),
        corners=corners,
        link_start=np.searchsorted(owners, vertices),
        links=links,
        back_links=np.argsort(links, kind="stable"),
        across=across.reshape(cells.shape),
        on_rim=on_rim,
    )


def bodies(cells: Ints, count: int) -> Ints:
    """The number of the connected body that each vertex belongs to."""
    return groups(cells.ravel(), np.roll(cells, 1, axis=1).ravel(), count)


def groups(first: Ints, second: Ints, count: int) -> Ints:
    """Number `count` things so that each pair of `first` and `second` shares a number."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(int)


def compacted(points: Floats, cells: Ints) -> tuple[Floats, Ints]:
    """The same cells without the points that none of them uses."""
    used, renumbered = np.unique(cells, return_inverse=True)
    return points[used], renumbered.reshape(cells.shape)
