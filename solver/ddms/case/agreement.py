"""What must agree between the tables of a case."""

import math
from typing import TYPE_CHECKING

from ddms import limits
from ddms.case.temperatures import MELTING_POINTS
from ddms.case.values import SLOWEST_STREAM
from ddms.physics.constants import ZERO_CELSIUS

if TYPE_CHECKING:
    from ddms.case.case import Case

COLDEST_STREAM = 170.0  # K, in icing
FAR_ABOVE = 1.5  # times the melting point; if the whole case is warmer, that was probably meant in degC


def check_agreement(case: "Case") -> None:
    """A ValueError names the key, and the mend."""
    _check_delivery(case)
    _check_material(case)
    _check_stream(case)
    _check_wall(case)
    _check_initial(case)
    _check_model(case)


def _check_stream(case: "Case") -> None:
    times = [change.time for change in case.conditions]
    if times != sorted(set(times)):
        raise ValueError("the times in [[conditions]] must rise from row to row")
    for begin, _ in case.spells:
        air = case.conditions_at(begin)
        if air.mach >= 1 or (
            air.speed and air.temperature < (COLDEST_STREAM if case.is_icing else MELTING_POINTS.low / 2)
        ):
            raise ValueError(f"air.speed is Mach {air.mach:.2f} at {air.temperature:.0f} K; give a slower stream")
    if case.air.inlet and not case.geometry.mesh:
        raise ValueError("[[air.inlet]] names a face of a mesh, so it has no meaning without geometry.mesh")
    if case.air.delivery == "plane" and case.source != "analytic":
        raise ValueError('air.delivery = "plane" needs air.source = "analytic"')


def _check_wall(case: "Case") -> None:
    names, count = [probe.name for probe in case.probe], len(case.wall.layer)
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"two probes are named '{twice[0]}'; rename one")
    layers = {f"heater.{number}.layer": heater.layer for number, heater in enumerate(case.heater)}
    layers |= {f"the layer of probe '{probe.name}'": probe.layer for probe in case.probe}
    for key, layer in layers.items():
        if layer is not None and not 1 <= layer <= count:
            mend = f"the wall has {count}, counted from 1 at the outside" if count else "there is no [[wall.layer]]"
            raise ValueError(f"{key} is {layer}, but {mend}")


def _check_delivery(case: "Case") -> None:
    if not (case.cloud or case.spray or case.initial or case.material):
        raise ValueError("'cloud' is missing; add it, or a [spray], or a film under [initial]")
    if case.cloud and case.spray:
        raise ValueError("give [cloud] or [spray], not both")
    if not case.cloud and any(change.given("lwc", "mvd") for change in case.conditions):
        raise ValueError("[[conditions]] changes the cloud, but there is no [cloud]")
    if case.spray and case.air.delivery == "plane":
        raise ValueError('air.delivery = "plane" is for a [cloud]; leave it out for a [spray]')
    if case.spray and case.air.file and (keys := case.air.file.given("impingement", "collection_efficiency", "volume")):
        raise ValueError(f"[spray] and air.file.{keys[0]} both say where the liquid lands; give only one of them")
    if case.air.speed >= SLOWEST_STREAM:
        return
    if case.air.speed or (case.cloud and (case.cloud.lwc or any(change.lwc for change in case.conditions))):
        cause = "air.speed is too low" if "speed" in case.air.model_fields_set else "'air.speed' is missing"
        raise ValueError(
            f"{cause}; a stream needs {SLOWEST_STREAM} m/s or more, and still air a [spray] for its [cloud]"
        )
    if case.source != "analytic" or case.air.inlet or any(change.speed for change in case.conditions):
        raise ValueError("air.speed is zero or missing, but the case asks for a flow; give a speed")


def _check_material(case: "Case") -> None:
    material = case.properties
    if material.is_water:
        return
    if case.model.physics == "icing":
        raise ValueError(
            "the icing physics is for water alone, and [material] is not its water; "
            'set model.physics = "paper", or leave [material] out'
        )
    if case.model.ice_density:
        raise ValueError("model.ice_density is for water's ice; give material.solid.density alone")
    if min(case.temperatures.values()) > FAR_ABOVE * material.melting_point:
        raise ValueError(
            f"material.melting_point is {material.melting_point:g} K, far below every temperature of the case; "
            f'a bare number is in K, so write "{material.melting_point:g} degC" if you mean that'
        )


def _check_initial(case: "Case") -> None:
    if not case.initial:
        return
    melting_point = case.properties.melting_point
    if (case.initial.solid_temperature or 0) > melting_point + 1e-9:
        raise ValueError(f"initial.solid_temperature is above the melting point, {melting_point - ZERO_CELSIUS:g} degC")
    if case.initial.wall_temperature and (case.wall.rows or not case.wall.stores_heat):
        raise ValueError(
            "initial.wall_temperature is for a wall with layers or a heat capacity, and no temperature of its own; "
            "wall.temperature holds a wall throughout"
        )


def _check_model(case: "Case") -> None:
    model = case.model
    if model.film_velocity and model.ice_height == "anchored" and model.stepping == "multirate":
        raise ValueError(
            'model.film_velocity moves droplets; set model.ice_height = "carried" or model.stepping = "direct"'
        )
    if model.droplet_diameter and model.droplet_size:
        raise ValueError("give model.droplet_diameter or model.droplet_size, not both")
    if model.droplet_diameter and not (case.initial and case.initial.film):
        raise ValueError(
            "model.droplet_diameter is that of the droplets in initial.film; without one, give droplet_size"
        )
    cycle_steps = [heater.longest_step for heater in case.heater]
    if case.run.duration / min([case.model.time_step or math.inf, *cycle_steps]) > limits.ICE_STEPS:
        raise ValueError(
            f"model.time_step or a heater's period asks for more than the limit of {limits.ICE_STEPS:,} steps"
        )
    if case.run.uncertainty and not case.is_icing:
        raise ValueError("run.uncertainty stands for the scatter of an icing tunnel, so it needs a [cloud] of water")
