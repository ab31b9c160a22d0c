"""Directions as a case gives them, and the turn from a mesh's own axes to the body axes."""

import math
import re
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from ddms.compute.arrays import Floats
from ddms.physics.conditions import Components


def axis_vector(name: str) -> Floats:
    """Of a name such as "-y"."""
    return np.eye(3)["xyz".index(name[-1])] * (-1 if name[0] == "-" else 1) + 0.0


def turn_to_body(downstream: str, up: str) -> Floats:
    """Its rows are the body axes."""
    along, upward = axis_vector(downstream), axis_vector(up)
    return np.array([along, upward, np.cross(along, upward)])


def _direction(given: Any) -> Components:
    if isinstance(given, str) and re.fullmatch(r"[-+]?[xyz]", name := given.strip().lower()):
        given = axis_vector(name).tolist()
    is_vector = isinstance(given, list | tuple) and len(given) in (2, 3)
    if not is_vector or not all(isinstance(part, int | float) and abs(part) < 1e12 for part in given):
        raise ValueError('give an axis such as "-y", or a vector such as [1, -1, 0]')
    if not math.hypot(*given):
        raise ValueError("a vector of no length has no direction")
    x, y, z = (*map(float, given), 0.0)[:3]
    return x, y, z


Heading = Annotated[Components, PlainValidator(_direction)]
"""A vector of any length, in the mesh's own axes."""
