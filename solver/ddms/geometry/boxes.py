"""A tree of bounding boxes over a surface's cells, for finding what is near, hit or crossed.

Node 1 is the root and node k has children 2k and 2k + 1, so a search needs no stack.
"""

from typing import NamedTuple

import numpy as np

from ddms.compute.arrays import Floats, Ints
from ddms.compute.jit import kernel
from ddms.compute.threads import in_chunks

LEAF_SIZE = 4


class Boxes(NamedTuple):
    points: Floats
    cells: Ints
    leaves: Ints
    """(leaves, LEAF_SIZE): the cells in each leaf, padded with -1."""
    bounds: Floats
    """(nodes, 6): lowest x, y, z and highest x, y, z."""


def sort_into_leaves(centres: Floats, size: int = LEAF_SIZE) -> Ints:
    """Halve the cells again and again across their longest extent."""
    depth = max(0, int(np.ceil(np.log2(len(centres) / size))))
    slots = size << depth
    order = np.arange(slots) * len(centres) // slots
    spare = np.diff(order, prepend=-1) == 0
    slot = np.arange(slots)
    places = np.ascontiguousarray(centres[order].T, dtype=np.float32)
    for level in range(depth):
        groups = places.reshape(3, 1 << level, -1)
        sample = groups[:, :, :: max(1, groups.shape[2] // 64)]
        longest = groups[np.argmax(np.ptp(sample, axis=2), axis=0), np.arange(1 << level)]
        halved = np.argpartition(longest, longest.shape[1] // 2, axis=1)
        moves = (halved + longest.shape[1] * np.arange(1 << level)[:, None]).ravel()
        slot, places = slot[moves], places.take(moves, axis=1)
    return np.where(spare[slot], -1, order[slot]).reshape(-1, size)


def fit_boxes(points: Floats, cells: Ints, leaves: Ints) -> Boxes:
    boxes = Boxes(points, cells, leaves, np.empty((2 * len(leaves), 6)))
    in_chunks(_fit_leaves, len(leaves), boxes)
    _fit_branches(boxes.bounds)
    return boxes


@kernel
def _fit_leaves(first: int, last: int, boxes: Boxes) -> None:
    for leaf in range(first, last):
        for axis in range(3):
            low, high = 1e30, -1e30
            for cell in boxes.leaves[leaf]:
                for corner in range(boxes.cells.shape[1] if cell >= 0 else 0):
                    value = boxes.points[boxes.cells[cell, corner], axis]
                    low, high = min(low, value), max(high, value)
            node = len(boxes.leaves) + leaf
            boxes.bounds[node, axis], boxes.bounds[node, 3 + axis] = low, high


@kernel
def _fit_branches(bounds: Floats) -> None:
    for node in range(len(bounds) // 2 - 1, 0, -1):
        for axis in range(3):
            bounds[node, axis] = min(bounds[2 * node, axis], bounds[2 * node + 1, axis])
            bounds[node, 3 + axis] = max(bounds[2 * node, 3 + axis], bounds[2 * node + 1, 3 + axis])


@kernel
def skip(node: int) -> int:
    """The next node to visit once this one and all below it are done with; 0 ends the search."""
    while node & 1:
        node >>= 1
    return node + 1 if node else 0
