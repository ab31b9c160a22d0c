"""The scheme that a case chooses, and the few values of the case that its steps need."""

from collections.abc import Callable
from typing import NamedTuple

from ddms.case import Case
from ddms.compute.arrays import Floats
from ddms.geometry.surface import Surface
from ddms.schemes import multirate
from ddms.schemes.carried.size import droplet_size, size_assumptions, size_warnings
from ddms.schemes.forecast import Forecast, Steps
from ddms.schemes.growth import grow_anchored, grow_carried
from ddms.schemes.setting import Setting, Stepping
from ddms.state import State


class Scheme(NamedTuple):
    steps: Steps
    grow: Callable[[State, Setting, Floats], Surface]
    stepping: Stepping
    forecast: Forecast | None
    assumptions: list[str]
    warnings: list[str]


def chosen_scheme(case: Case, clean: Surface) -> Scheme:
    model, duration = case.model, case.run.duration
    stepping = Stepping(model.time_step, _longest_settled_step(case), is_probed=bool(case.probe))
    if model.ice_height == "carried":
        from ddms.schemes.carried import algorithm as carried

        size = droplet_size(model.droplet_size, clean)
        advice = "A larger model.droplet_size is quicker, and anchored heights far quicker."
        return Scheme(
            carried.steps,
            grow_carried,
            stepping._replace(droplet_size=size),
            Forecast(carried.steps, duration, "carried heights", advice),
            [] if model.droplet_size else size_assumptions(size),
            size_warnings(size, clean),
        )
    unused = ['model.droplet_size does nothing unless model.ice_height = "carried".'] if model.droplet_size else []
    if model.stepping == "direct":
        from ddms.schemes import direct

        forecast = Forecast(direct.steps, duration, "direct stepping", "Multirate stepping is far quicker.")
        return Scheme(direct.steps, grow_anchored, stepping, forecast, [], unused)
    return Scheme(multirate.steps, grow_anchored, stepping, None, [], unused)


def _longest_settled_step(case: Case) -> float:
    is_held = case.physics.wall_follows_air or case.wall.temperature is not None
    unheated = multirate.LONGEST_HELD_STEP if is_held else multirate.LONGEST_STEP
    usual = multirate.LONGEST_HEATED_STEP if case.heater or case.wall.stores_heat else unheated
    cycles = [heater.longest_step for heater in case.heater]
    return min([max(usual, case.run.duration / multirate.STEPS_IN_LONG_RUN), *cycles])
