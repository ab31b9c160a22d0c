"""Film and ice on one body, stepped under whatever loads it is given."""

import itertools
import logging
import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ddms import coating_validity as coating
from ddms.air.choice import air_options, assumptions, with_settled_source
from ddms.air.inlets import inlet_shares, intakes_of
from ddms.air.sources import air_source
from ddms.budgets import Budgets
from ddms.case import Case
from ddms.case.temperatures import temperature_range
from ddms.compute.arrays import Floats
from ddms.compute.steps import step_count
from ddms.errors import InputError, RunError
from ddms.geometry.body import own_axes
from ddms.geometry.diffusion import reusing_diffusions
from ddms.geometry.nearest import wall_under
from ddms.geometry.plausibility import mesh_warnings, own_pitch
from ddms.geometry.surface import Surface
from ddms.ice.surface.completion import Completion
from ddms.ice.surface.iced_loads import IcedLoads, ice_acts_on
from ddms.ice.surface.skin import ice_skin, roughness_of
from ddms.loads import COLDEST, AirLoads, AirSource
from ddms.physics.conditions import Conditions
from ddms.schemes.choice import chosen_scheme
from ddms.schemes.setting import Setting
from ddms.start import clean_body, first_heights, first_state, material_of
from ddms.state import State
from ddms.validity import fit_warnings, loss_assumptions, range_warnings
from ddms.wall.probes import Probes, at_whole_seconds
from ddms.wall.wall import Wall
from ddms.windows import Window, Windows

log = logging.getLogger("ddms")

ICING_TEMPERATURES = (COLDEST, 600.0)  # K, that a step may be given


class Simulation:
    """A case's body, which ices as it is stepped.

    `state` is never changed in place: keep it to checkpoint, and assign it to go back. `surface` and `step`
    are in the mesh's own axes. All else, `iced` and `advance` too, is in body axes.
    """

    def __init__(self, case: Case, clean: Surface | None = None) -> None:
        if not isinstance(case, Case):
            raise InputError("A Simulation takes a Case with [geometry]; give a rotor's case to ddms.run.")
        self.clean = clean_body(case) if clean is None else clean
        self.case = with_settled_source(case, self.clean)
        self.axes = own_axes(case.geometry, self.clean.dimension)
        coating.check_directions(case, self.clean)
        solid, film = first_heights(case, self.clean)
        self.material = material_of(case, solid, film)
        self._physics = case.physics._replace(material=self.material)
        self._scheme = chosen_scheme(case, self.clean, film)
        self.warnings = [
            *range_warnings(self.case, own_pitch(self.clean)),
            *mesh_warnings(case.geometry, self.clean, case.has_front),
            *fit_warnings(self.case, self.clean),
            *coating.material_warnings(case),
            *coating.temperature_warnings(case),
            *self._scheme.warnings,
        ]
        self.assumptions = [*self.clean.repairs, *assumptions(self.case, self.clean), *self._scheme.assumptions]
        self.assumptions += coating.heat_assumptions(self.case)
        self._is_announced = False
        intakes = intakes_of(case.air.inlet, self.clean, case.conditions_at(0))
        self._is_inlet = inlet_shares(intakes, self.clean) > 0
        self.wall = Wall(case.wall, case.heater, self.clean, self.axes, self._physics)
        self._probes = Probes(case.probe, self.clean, self.axes, self.wall) if case.heater or case.probe else None
        self.state = first_state(case, self.clean, solid, film, self.wall.cells)
        self.budgets = Budgets(self.state, self.material, self.wall.layered, has_initial=bool(case.initial))
        self._temperatures = ICING_TEMPERATURES if case.is_icing else temperature_range(self.material.melting_point)
        self._windows, self._surface = Windows(self.case, self.clean), self.clean
        self._shown = self.clean, self.axes.own_surface(self.clean)

    def announce(self) -> None:
        """Log what the run assumes, and what it has been warned of so far."""
        self._is_announced = True
        for assumption in self.assumptions:
            log.info(assumption)
        for warning in self.warnings:
            log.warning(warning)

    def warn(self, warning: str) -> None:
        """Add a warning to the summary, unless it is there. Once the run has been announced, log it too."""
        if warning not in self.warnings:
            self.warnings.append(warning)
            if self._is_announced:
                log.warning(warning)

    def assume(self, assumption: str) -> None:
        """The same for an assumption."""
        if assumption not in self.assumptions:
            self.assumptions.append(assumption)
            if self._is_announced:
                log.info(assumption)

    def announce_rest(self, warnings: list[str]) -> None:
        """Log those of a result's warnings that arose only from the ice that has grown."""
        for warning in warnings[len(self.warnings) :]:
            log.warning(warning)

    @property
    def time(self) -> float:
        return self.state.time

    @property
    def surface(self) -> Surface:
        """The iced surface. It has the clean one's vertices and cells, moved."""
        if self._shown[0] is not self.iced:
            self._shown = self.iced, self.axes.own_surface(self.iced)
        return self._shown[1]

    @property
    def iced(self) -> Surface:
        if self._surface.points is not self.state.points:
            self._surface = self.clean.moved_to(self.state.points)
        return self._surface

    def step(self, loads: AirLoads, duration: float, wall_temperature: Floats | float | None = None) -> None:
        """Ice for `duration` seconds under a smooth wall's loads on `surface`. A step that fails changes nothing.

        A long step is taken in several shots, and the loads follow the ice from one to the next.
        `wall_temperature`, in K at each vertex, holds the wall for this step; NaN leaves it to the case.
        """
        loads = self._checked(loads).turned(self.axes.to_body)
        self.note_losses(loads, "AirLoads(..., after_losses=True)")
        self.advance_in(self.window(loads, duration), duration, wall_temperature)

    def loads(self) -> AirLoads:
        """Those of the case's own air and its cloud or spray, on `surface` and at this time, as `step` takes them."""
        return self._own_air.loads(self.iced, self.time).turned(self.axes.to_own)

    @cached_property
    def _own_air(self) -> AirSource:
        return air_source(self.case, self.clean, None, self.warn, for_partner=True)

    def note_losses(self, loads: AirLoads, remedy: str) -> None:
        """Say how much of the water that someone else has computed the ice will lose, and how to keep it."""
        air = self.case.conditions_at(self.time)
        acts = ice_acts_on(loads, self.clean, air, air_options(self.case))
        if acts and not loads.after_losses and loads.impingement.any():
            for assumption in loss_assumptions(self.case, self.clean, remedy):
                self.assume(assumption)

    def window(self, loads: AirLoads, duration: float, solved_on: Surface | None = None) -> Window:
        """For one solution, which must serve for this long. It is of the present surface, unless another is named."""
        _check_duration(duration)
        return self._windows.open(self._checked(loads), solved_on or self.iced, self.time, self.time + duration)

    def advance_in(self, window: Window, duration: float, wall_temperature: Floats | float | None = None) -> None:
        """Ice for all or part of a window, in shots of equal length."""
        start, shots = self.state, step_count(duration, window.longest_shot)
        try:
            for end in np.linspace(start.time, start.time + duration, shots + 1)[1:].tolist():
                length = end - self.time if shots > 1 else duration
                self.advance(window.loads(self.iced, self.time), length, wall_temperature)
        except BaseException:
            self.state = start
            raise

    @reusing_diffusions()
    def advance(self, loads: AirLoads, duration: float, wall_temperature: Floats | float | None = None) -> None:
        """One shot: ice under these loads, and then grow the surface."""
        _check_duration(duration)
        surface, state = self.iced, self.state.copy()
        loads = self._checked(loads)
        held = None if wall_temperature is None else self._checked_wall(wall_temperature)

        setting = None
        for begin, end in itertools.pairwise(self._breaks(state.time, state.time + duration)):
            air = self.case.conditions_at(begin)
            if setting is None or air != setting.air:
                setting = self.setting(loads, air, held)
            state.impinged_on_elements += (end - begin) * surface.by_element(setting.loads.impingement * surface.areas)
            if self._scheme.forecast:
                self._scheme.forecast.consider(state, setting)
            self._step_until(state, setting, end)
        assert setting is not None
        if not np.isfinite(state.ice.sum() + state.film.sum()):
            raise RunError(f"The ice is not finite after {state.time:g} s; check the size of the loads.")
        self._note_loads(state, setting)
        if self.case.initial or not self.case.is_icing:
            self._note_film(state, setting)
        self._surface = self._scheme.grow(state, setting, self.state.ice_volume)
        self.state = state

    def _note_film(self, state: State, setting: Setting) -> None:
        heights = state.film / (self.material.liquid_density * setting.surface.areas)
        for assumption in coating.dripping_assumptions(heights, self.material.deepest_film):
            self.assume(assumption)
        if self._scheme.settles_film:
            for warning in coating.settled_film_warnings(state, setting, heights):
                self.warn(warning)

    def setting(self, loads: AirLoads, air: Conditions, held: Floats | None = None) -> Setting:
        """What holds on the present surface under these loads."""
        case, physics, clean, surface = self.case, self._physics, self.clean, self.iced
        is_held_warm = held is not None and physics.wall_can_be_bare and (held > self.material.melting_point).any()
        may_be_bare = bool(case.wall_may_stay_bare or is_held_warm)
        options = air_options(case)._replace(wall_may_stay_bare=may_be_bare)
        if ice_acts_on(loads, clean, air, options):
            loads = IcedLoads(loads, surface, air, ice_skin(clean, surface, air, options.roughness), options).loads()
        # An engine swallows what reaches its inlet.
        loads = replace(loads, impingement=loads.impingement * (physics.bias.water * ~self._is_inlet))
        completion = Completion(loads, surface, clean, air, options)
        return Setting(
            physics=physics,
            stepping=self._scheme.stepping,
            ice_density=case.model.ice_density,
            roughness=roughness_of(clean, air, case.model.roughness),
            air=air,
            clean=clean,
            surface=surface,
            loads=completion.loads(),
            wall=self.wall,
            held_wall=held,
            may_be_bare=may_be_bare,
            layer=completion.changing_layer() if may_be_bare else None,
        )

    def _step_until(self, state: State, setting: Setting, end: float) -> None:
        """The probes' record gains a row at each whole second, and at the end."""
        if self._probes is None:
            for _ in self._scheme.steps(state, setting, end):
                pass
            return
        history = state.history if len(state.history) else self.history
        rows = [history[-1], *(self._reading(state) for _ in self._scheme.steps(state, setting, end))]
        rows[-1] = self._reading(state)  # carried heights reach the vertices only after their last step
        seconds = at_whole_seconds(np.array(rows))
        state.history = np.vstack([history, seconds[seconds[:, 0] < end - 1e-9], rows[-1]])

    def _reading(self, state: State) -> Floats:
        assert self._probes is not None
        skin = self.wall.footing(self.iced, state.seats).values_below(state.wall_temperature)
        return np.append(state.time, self._probes.read(skin, state.layers))

    @property
    def history(self) -> Floats:
        """Rows of a time and a reading of the wall's probes. The case must have a heater or a probe."""
        return self.state.history if len(self.state.history) else self._reading(self.state)[None]

    def _breaks(self, begin: float, end: float) -> list[float]:
        """The times at which a step must pause because the conditions, the wall or the heaters change."""
        changes = {*self.case.changes, *(time for time, _ in self.case.wall.rows)}
        changes.update(moment for heater in self.case.heater for moment in heater.switches(begin, end))
        breaks, margin = [begin], 1e-9 * end
        for moment in sorted(changes):
            if breaks[-1] + margin < moment < end - margin:
                breaks.append(moment)
        return [*breaks, end]

    def _checked(self, loads: AirLoads) -> AirLoads:
        return loads.checked(self.iced, coldest=self._temperatures[0])

    def _checked_wall(self, temperature: Floats | float) -> Floats:
        count, given = len(self.clean.points), np.asarray(temperature, dtype=float)
        low, high = self._temperatures
        if given.shape not in ((), (count,)) or (given < low).any() or (given > high).any():
            raise InputError(
                f"wall_temperature must be in kelvin, from {low:g} to {high:g}: "
                f"one value, or one for each of {count} vertices."
            )
        return np.broadcast_to(given, count)

    def _note_loads(self, state: State, setting: Setting) -> None:
        loads = setting.loads
        assert loads.heat_transfer is not None
        state.collection_efficiency = setting.collection_efficiency
        state.heat_transfer = setting.convection(state).coefficient if setting.layer else loads.heat_transfer
        state.shear, state.pressure = loads.shear, loads.pressure
        if not self.state.ledger.impinged:
            state.clean_collection_efficiency = setting.collection_efficiency

    @property
    def ice_thickness(self) -> Floats:
        """The distance of each vertex from the clean surface."""
        return wall_under(self.clean, self.iced).distances.copy()

    @property
    def film_thickness(self) -> Floats:
        """At each vertex, m."""
        return self.state.film / (self.material.liquid_density * self.iced.areas)

    @property
    def mass(self) -> dict[str, float]:
        """The mass budget, kg (per metre of span in 2-D): impinged = ice + film + evaporated + shed.

        In a case with [initial], the left side has `initial` too.
        """
        return self.budgets.mass(self.state)

    @property
    def mass_drift(self) -> float:
        """The water that the scheme has made, or lost if negative, over all that it has been given."""
        return self.budgets.mass_drift(self.state)

    @property
    def energy(self) -> dict[str, float]:
        """The heat budget, J: impinged + convected + wall = stored + evaporated + shed, with `initial` as in `mass`.

        A wall of layers is inside it: `wall` is then what the heaters gave, and `stored` has what the layers gained.
        """
        return self.budgets.energy(self.state)


def _check_duration(duration: float) -> None:
    if not 0 < duration < math.inf:
        raise InputError(f"A step must last a positive time, not {duration} s.")
