"""Long implicit steps of the ice under a film that has settled."""

from collections.abc import Iterator

from ddms.case import Case
from ddms.film.settled import settled_drainage
from ddms.schemes.setting import Setting, enter_shed, freeze_on_anchors
from ddms.state import State
from ddms.steps import step_count

LONGEST_STEP = 10.0  # s
LONGEST_HEATED_STEP = 1.0  # s; a wall's own transients take a few seconds
STEPS_IN_PERIOD = 20
STEPS_IN_LONG_RUN = 2000


def steps(state: State, setting: Setting, end: float) -> Iterator[None]:
    count = step_count(end - state.time, _longest_step(setting.case))
    duration = (end - state.time) / count
    for _ in range(count):
        drainage, lost = settled_drainage(setting.surface, setting.forces, state.film, setting.stripping(state))
        exchange = freeze_on_anchors(state, setting, drainage, duration)
        enter_shed(state, lost * exchange.drained, exchange.face_temperature)
        state.time += duration
        yield


def _longest_step(case: Case) -> float:
    if case.model.time_step:
        return case.model.time_step
    usual = LONGEST_HEATED_STEP if case.heater or case.wall.heat_capacity else LONGEST_STEP
    cycles = [heater.period / STEPS_IN_PERIOD for heater in case.heater if heater.period]
    return min([max(usual, case.run.duration / STEPS_IN_LONG_RUN), *cycles])
