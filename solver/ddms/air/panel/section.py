"""The loads on one iced section."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ddms.air.boundary_layer import boundary_layer
from ddms.air.edge import edge_pressure, sonic_speed
from ddms.air.impingement import impingement
from ddms.air.panel.potential import surface_speeds, velocity_field
from ddms.air.skin import Skin, ice_skin
from ddms.arrays import Floats
from ddms.case import Case
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.physics import fitted
from ddms.physics.conditions import Conditions


class Section(NamedTuple):
    outline: Surface
    clean: Surface
    air: Conditions
    """The part of the stream that lies in the section's plane."""
    crossflow: float
    lifting: bool


class SectionLoads(NamedTuple):
    shear: Floats
    """Along the outline, positive anticlockwise."""
    cross_shear: Floats
    pressure: Floats
    impingement: Floats
    heat_transfer: Floats
    recovery_temperature: Floats


def section_loads(case: Case, section: Section) -> SectionLoads:
    outline, air = section.outline, section.air
    points, stream = outline.points[:, :2], air.speed * complex(*air.wind[:2])
    skin = ice_skin(case, air, section.clean, outline)

    lift = section.lifting * (1 - fitted.LIFT_LOSS * float(skin.cover.max()))
    speeds = surface_speeds(points, stream, lift)
    water = impingement(case, outline, velocity_field(points, stream, speeds), air, skin)
    speeds = _real_speeds(air, smoothed(outline, speeds, skin.grain), skin)
    edge = speeds[:, None] * np.cross([0.0, 0.0, 1.0], outline.normals)
    whole_stream = replace(air, speed=math.hypot(air.speed, section.crossflow))
    layer = boundary_layer(outline, whole_stream, edge, skin, section.crossflow)
    return SectionLoads(
        shear=layer.friction * speeds,
        cross_shear=layer.friction * section.crossflow,
        pressure=edge_pressure(air, speeds),
        impingement=water,
        heat_transfer=layer.heat_transfer,
        recovery_temperature=layer.recovery_temperature,
    )


def _real_speeds(air: Conditions, speeds: Floats, skin: Skin) -> Floats:
    """Kármán and Tsien's correction for compressibility, levelling off below the speed of sound.

    Over ice the speed levels off sooner: real air leaves a horn's tip rather than race round it.
    """
    factor = (air.mach / (1 + math.sqrt(1 - air.mach**2))) ** 2
    corrected = speeds * (1 - factor) / np.maximum(1 - factor * (speeds / air.speed) ** 2, 0.1)
    slowness = np.maximum(skin.cover / (fitted.FASTEST_EDGE * air.speed), 1 / sonic_speed(air))
    return corrected / (1 + (corrected * slowness) ** 8) ** (1 / 8)
