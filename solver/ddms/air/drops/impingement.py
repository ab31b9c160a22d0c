"""The water that stays on an iced surface."""

from typing import TypeAlias

import numpy as np

from ddms.air.drops.plane import catch as on_outlines
from ddms.air.drops.plane.field import PlaneField
from ddms.air.drops.space.field import SpaceField
from ddms.air.layer.skin import Skin
from ddms.air.options import AirOptions
from ddms.compute.arrays import Floats
from ddms.geometry.smoothing import smoothed
from ddms.geometry.surface import Surface
from ddms.physics.bare_wall import thrown_back_share
from ddms.physics.conditions import Conditions
from ddms.physics.drops import Splashing
from ddms.physics.rough_ice import blown_share, scatter, splashed_share

Field: TypeAlias = PlaneField | SpaceField

LEAST_BLUR = 0.5  # grains, over which the rays that land on a bare 3-D body are averaged


def impingement(surface: Surface, field: Field, air: Conditions, skin: Skin, options: AirOptions) -> Floats:
    """The flux, kg/(m^2 s)."""
    blur = scatter(skin.cover)
    splashing = Splashing(options.splashing, air.lwc, 1 - float(skin.cover.max()))
    if isinstance(field, PlaneField):
        catch = on_outlines.collection_efficiency(surface, field, air, options.droplets, splashing)
    else:
        from ddms.air.drops.space.catch import collection_efficiency

        surface = surface.as_mesh()  # to average along the span too
        blur = max(blur, LEAST_BLUR)
        catch = collection_efficiency(surface, skin.thickness, field, air, options.droplets, splashing)
    if options.splashing:
        catch *= (1 - skin.cover * splashed_share(air)) * (1 - skin.cover * blown_share(air, skin.nose_diameter))
        if options.wall_may_stay_bare:
            catch *= 1 - (1 - skin.cover) * thrown_back_share(air)
    return air.water_flux * np.maximum(smoothed(surface, catch, blur * skin.grain), 0)
