"""Drops that meet a wall only because a coarse field lets the air into it."""

from ddms.compute.jit import kernel
from ddms.geometry.vectors import Vector, dot, minus

FLANK = 0.25  # the cosine to the wind below which a wall is a flank or a back
SET_BACK = 0.1  # cells of the field. Such a drop is put back so far into the air, and flies on along the wall
OWN_INERTIA = 0.3  # the share of its speed towards such a wall that a drop must not owe to the air


@kernel
def has_strayed(velocity: Vector, air: Vector, normal: Vector, wind: Vector) -> bool:
    return dot(normal, wind) > -FLANK and dot(minus(velocity, air), normal) > OWN_INERTIA * dot(velocity, normal)
