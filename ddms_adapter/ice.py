"""The Ice participant: DDM-S under the loads that preCICE brings."""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from ddms.air.layer.skin import roughness_of
from ddms.air.loads import AirLoads, AirSource
from ddms.air.plausibility import Mends, is_shear_reversed, load_faults
from ddms.air.sources import air_source
from ddms.case import Case
from ddms.compute.arrays import Floats
from ddms.compute.steps import step_count
from ddms.geometry.scales import body_scales
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions
from ddms.physics.constants import MELTING_POINT
from ddms.results.recorder import Recorder
from ddms.results.result import Result
from ddms.results.resuming import as_begun
from ddms.simulation import Simulation
from ddms_adapter.config import FILE_NAME, AdapterConfig
from ddms_adapter.coupling import Coupling, coupled
from ddms_adapter.data import DELTAS
from ddms_adapter.deltas import adding_step
from ddms_adapter.traction import check_load_names, has_false_shear, loads_from, runs_against

log = logging.getLogger("ddms")

_MENDS = Mends(
    form="air.speed, and the adapter's ddms.pressure, ddms.reference_pressure and, for Force, ddms.depth",
    axes="air.angle_of_attack, the geometry's axes, and the data's flip-normal",
    water="that Impingement-Flux is in kg/(m^2 s), and that both participants have the same cloud",
)


def run_ice(case: Case, config: AdapterConfig, out: Path, resume: bool = False) -> Result:
    check_load_names(config)
    partner_step = adding_step(config)
    case, clean = as_begun(case, out) if resume else (case, None)
    simulation = Simulation(case, clean)
    recorder = Recorder(simulation, out, resume)
    drops = None
    if "Impingement-Flux" not in config.reads:
        log.info(
            "No Impingement-Flux is received, so the case's own air source, %s, supplies it.", simulation.case.source
        )
        drops = air_source(case, simulation.clean, out / "cfd", simulation.warnings.append)
    simulation.announce()

    with recorder.guarding(), coupled(config, simulation.clean, simulation.axes) as coupling:
        participant = IceParticipant(simulation, config, coupling, drops, partner_step)
        participant.start()
        while coupling.call("is_coupling_ongoing"):
            if participant.run_window():
                recorder.record()
    if abs(simulation.time - case.run.duration) > 1e-6 * case.run.duration:
        log.warning(
            "The coupling gave %g s of icing; the case's run.duration is %g s.",
            simulation.time,
            case.run.duration,
        )
    result = recorder.finish()
    simulation.announce_rest(result.summary["warnings"])
    return result


def next_step(left: float, longest: float | None) -> float:
    """Equal steps that fill the rest of a window, so that none is a sliver."""
    return left if longest is None else left / step_count(left, longest)


class IceParticipant:
    def __init__(
        self,
        simulation: Simulation,
        config: AdapterConfig,
        coupling: Coupling,
        drops: AirSource | None,
        partner_step: float | None,
    ) -> None:
        self._simulation, self._config, self._coupling, self._drops = simulation, config, coupling, drops
        self._clock, self._faults_said = 0.0, set[str]()
        self._partner_step, self._partner_steps = partner_step, 1
        self._known_points = simulation.clean.points  # where the partner has the surface

    def start(self) -> None:
        if self._coupling.call("requires_initial_data"):
            self._write(is_initial=True)
        self._coupling.connect()

    def run_window(self) -> bool:
        """Go through a window once, and say whether new ice stands.

        The window's loads are those at its end, held throughout. After --resume, windows that the
        checkpoint has covered already only hand the partner its shape.
        """
        simulation, coupling, settings = self._simulation, self._coupling, self._config.ddms
        coupling.call("requires_writing_checkpoint")  # `start` is the checkpoint
        start, surface, left = simulation.state, simulation.iced, coupling.time_left()
        self._partner_steps = step_count(left, self._partner_step) if self._partner_step else 1
        end = self._clock + left * settings.seconds_per_time
        loads = self._loads(surface, coupling.read(left)) if end > start.time * (1 + 1e-9) else None
        while True:
            step = next_step(coupling.time_left(), settings.time_step)
            if loads is not None:
                same_catch = loads.impingement * (surface.areas / simulation.iced.areas)
                simulation.advance(replace(loads, impingement=same_catch), step * settings.seconds_per_time)
            self._write()
            coupling.call("advance", step)
            if coupling.call("requires_reading_checkpoint"):
                simulation.state = start
                return False
            if coupling.call("is_time_window_complete"):
                self._clock, self._known_points = end, simulation.state.points
                return loads is not None

    def _loads(self, surface: Surface, received: dict[str, Floats]) -> AirLoads:
        time = self._simulation.time
        air = self._simulation.case.conditions_at(time)
        loads = loads_from(received, surface, air, self._config.ddms, body_scales(self._simulation.clean).thickness)
        loads = self._checked(loads, surface, air)
        is_split = bool(received.keys() & {"Stress", "Force"})
        if self._drops:
            own = self._drops.loads(surface, time)
            loads = replace(loads, impingement=own.impingement)
            if is_split and surface.dimension == 3 and runs_against(loads, own, surface):
                self._warn(
                    "The shear split from the partner's traction runs the wrong way on much of the wetted surface, "
                    "so that of the case's own air takes its place; refine the partner's nose, and map more finely."
                )
                return replace(loads, shear=own.shear)
        if is_split and has_false_shear(loads, air):
            self._warn(
                "The shear split from the partner's traction is implausibly large; "
                "send gauge pressure, and map it more finely."
            )
        return loads

    def _checked(self, loads: AirLoads, surface: Surface, air: Conditions) -> AirLoads:
        """A solver that is still starting up may send anything, so each kind of fault is only a warning, given once."""
        is_split = bool(self._config.reads.keys() & {"Stress", "Force"})
        if not is_split and is_shear_reversed(loads.shear, surface, air):
            loads = replace(loads, shear=-loads.shear)
            self._warn(
                "The partner's Wall-Shear points upstream on the whole body, so it is turned round; "
                f"change its flip-normal in {FILE_NAME}."
            )
        for fault in load_faults(loads, surface, air, _MENDS):
            if fault.kind not in self._faults_said and not (is_split and fault.kind == "shear"):
                self._faults_said.add(fault.kind)
                self._warn(f"In the loads received at {self._simulation.time:g} s, {fault.message}")
        return loads

    def _warn(self, warning: str) -> None:
        if warning not in self._simulation.warnings:
            self._simulation.warnings.append(warning)
            log.warning(warning)

    def _write(self, is_initial: bool = False) -> None:
        simulation, clean = self._simulation, self._simulation.clean
        state, wanted = simulation.state, self._config.written
        delta = 0 * state.points if is_initial else (state.points - self._known_points) / self._partner_steps
        offered = {
            "Displacement": state.points - clean.points,
            **dict.fromkeys(DELTAS, delta),
            "Wall-Temperature": state.wall_temperature + MELTING_POINT,
        }
        if "Ice-Thickness" in wanted or "Roughness" in wanted:
            offered["Ice-Thickness"] = simulation.ice_thickness
        if "Roughness" in wanted:
            case = simulation.case
            roughness = roughness_of(clean, case.conditions_at(state.time), case.model.roughness)
            offered["Roughness"] = np.minimum(roughness, offered["Ice-Thickness"])
        self._coupling.write(offered)
