"""The clean body that a case describes."""

import math
from pathlib import Path

from ddms.case.geometry import STATIONS, Geometry
from ddms.geometry.outline import circle, spaced_for_icing
from ddms.geometry.profiles import named_profile
from ddms.geometry.readers.coordinates import read_airfoil
from ddms.geometry.surface import Surface
from ddms.geometry.wing import Planform, loft


def clean_surface(geometry: Geometry) -> Surface:
    """Make or read the body."""
    if geometry.mesh:
        from ddms.geometry.readers.mesh import read_surface

        return read_surface(geometry.mesh, geometry.mesh_unit, geometry.marker)
    if geometry.airfoil is None:
        section = circle(geometry.points)
    else:
        file = Path(geometry.airfoil)
        profile = read_airfoil(file) if file.is_absolute() else named_profile(geometry.airfoil)
        section = spaced_for_icing(profile, geometry.points)
    if geometry.span is None:
        return Surface.from_outline(section * planform(geometry).root_chord)
    return loft(section, planform(geometry), geometry.stations or STATIONS)


def planform(geometry: Geometry) -> Planform:
    """The planform of a generated body; a 2-D one has no span."""
    chord = geometry.chord or geometry.cylinder_diameter or 0.0
    return Planform(
        span=geometry.span or 0.0,
        root_chord=chord,
        tip_chord=geometry.tip_chord or chord,
        sweep=math.radians(geometry.sweep or 0),
        twist=math.radians(geometry.twist or 0),
    )
