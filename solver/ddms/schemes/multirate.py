"""Long implicit steps of the ice under a film that has settled."""

from collections.abc import Iterator

import numpy as np

from ddms.compute.steps import step_count
from ddms.film.settled import settled_drainage, with_spin_off
from ddms.ice.anchors import Drainage, Exchange
from ddms.schemes.bookkeeping import enter_shed
from ddms.schemes.setting import Setting, freeze_on_anchors
from ddms.state import State

LONGEST_STEP = 20.0  # s
LONGEST_HELD_STEP = 10.0  # s; over a wall of fixed temperature, freezing changes as the ice thickens
LONGEST_HEATED_STEP = 1.0  # s; a wall's own transients take a few seconds
STEPS_IN_LONG_RUN = 2000
GENTLE_WARMING = 0.4  # K/s; steps are shorter in proportion as layers change faster than this,
MOST_DIVISIONS = 6.0  # by up to this factor
MOSTLY = 0.9  # of the heated vertices; the few at the foot of a ridge never come to rest


def steps(state: State, setting: Setting, end: float) -> Iterator[None]:
    stepping = setting.stepping
    longest = (
        stepping.transient_step(end) if stepping.follows_transients else stepping.given_step or stepping.settled_step
    )
    is_layered = bool(setting.wall.layered and setting.wall.zones)
    divisions, is_heated = (MOST_DIVISIONS, setting.wall.heated_areas > 0) if is_layered else (1.0, None)
    while state.time < end:
        remaining, skin = end - state.time, state.wall_temperature
        duration = remaining / step_count(remaining, longest / divisions)
        settled_step(state, setting, duration)
        state.time = state.time + duration if duration < remaining else end
        if is_layered:
            changes = np.sort(np.abs(state.wall_temperature - skin)[is_heated])
            warming = float(changes[int(MOSTLY * len(changes))]) / duration
            divisions = min(max(warming / GENTLE_WARMING, 0.8 * divisions, 1.0), MOST_DIVISIONS)
        yield


def settled_step(state: State, setting: Setting, duration: float) -> tuple[Exchange, Drainage]:
    """One step, which leaves the clock to the caller."""
    drainage, lost = settled_drainage(
        setting.surface, setting.forces, setting.material, state.film, setting.stripping(state)
    )
    if setting.spin_off_rate:
        heights = state.film / (setting.material.liquid_density * setting.surface.areas)
        drainage, lost = with_spin_off(drainage, lost, setting.spin_off_rate, heights)
    exchange = freeze_on_anchors(state, setting, drainage, duration)
    enter_shed(state, setting.material, lost * exchange.drained, exchange.face_temperature)
    return exchange, drainage
