"""The array types that the package passes around, and small operations on their rows."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Complexes: TypeAlias = NDArray[np.complex128]


def in_three_dimensions(vectors: Floats) -> Floats:
    """Rows of two or three components, with z = 0 where it is missing."""
    padded = np.zeros((len(vectors), 3), dtype=vectors.dtype)
    padded[:, : vectors.shape[1]] = vectors
    return padded


def unit_rows(vectors: Floats) -> Floats:
    """Vectors along the last axis, made of unit length; zero stays zero."""
    return vectors / (np.sqrt(np.einsum("...i,...i->...", vectors, vectors))[..., None] + 1e-300)


def dot_rows(first: Floats, second: Floats) -> Floats:
    return np.einsum("...i,...i->...", first, second)


def sum_by(groups: Ints, values: Floats, count: int) -> Floats:
    """The sum of the rows in each of `count` groups."""
    width = math.prod(values.shape[1:])
    entries = groups if width == 1 else (groups[:, None] * width + np.arange(width)).ravel()
    return np.bincount(entries, values.ravel(), count * width).reshape(count, *values.shape[1:]).astype(float)


def merged(values: Floats, groups: Ints) -> Floats:
    """The mean of the rows in each group."""
    return (sum_by(groups, values, int(groups.max()) + 1).T / np.bincount(groups)).T


def rising_order(values: Floats) -> Ints:
    """The order of values in single precision, with equal ones as they came and negative ones taken for zero.

    The bits of such numbers rise with them, and whole numbers sort several times as fast.
    """
    bits = np.abs(np.maximum(values, 0)).astype(np.float32).view(np.int32).astype(np.int64)
    return np.sort(bits << 32 | np.arange(len(values))) & 0xFFFFFFFF


def distinct_rows(rows: NDArray[Any]) -> tuple[NDArray[Any], Ints]:
    """The rows in order and without repeats, and where each row is among them. NumPy's `unique` is slow at this."""
    order = np.lexsort(rows.T[::-1])
    is_new = np.ones(len(rows), dtype=bool)
    is_new[1:] = np.any(rows[order[1:]] != rows[order[:-1]], axis=1)
    numbers = np.empty(len(rows), dtype=int)
    numbers[order] = np.cumsum(is_new) - 1
    return rows[order[is_new]], numbers
