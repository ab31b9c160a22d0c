"""A thin facade over preCICE: the only module that imports it."""

import logging
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ddms.arrays import Floats
from ddms.errors import InputError, RunError
from ddms.geometry.surface import Surface
from ddms_adapter.config import AdapterConfig
from ddms_adapter.precice_xml import check_against_precice

log = logging.getLogger("ddms")


class Coupling:
    """One participant, whose meshes are all the clean surface. Vectors have three components here."""

    def __init__(self, config: AdapterConfig, clean: Surface) -> None:
        self._config, self._dimension = config, clean.dimension
        self._meetings = check_against_precice(config, clean.dimension)
        self._partners = " and ".join(meeting.partner for meeting in self._meetings)
        try:
            self._participant = _precice().Participant(config.participant_name, str(config.precice_config_file_path), 0, 1)
        except RuntimeError as error:
            raise InputError(f"{config.precice_config_file_path}: preCICE refuses it: {error}") from None
        self._vertices = {side.mesh_name: self._define_mesh(side.mesh_name, clean) for side in config.interfaces}

    def _define_mesh(self, name: str, clean: Surface) -> Any:
        participant = self._participant
        vertices = participant.set_mesh_vertices(name, np.ascontiguousarray(clean.points[:, : self._dimension]))
        if participant.requires_mesh_connectivity_for(name):
            connect = participant.set_mesh_edges if self._dimension == 2 else participant.set_mesh_triangles
            connect(name, np.asarray(vertices)[clean.cells])
        return vertices

    def needs_initial_data(self) -> bool:
        return bool(self._participant.requires_initial_data())

    def connect(self) -> None:
        for partner, folder in self._meetings:
            log.info("%s is waiting for %s; they meet in %s.", self._config.participant_name, partner, folder)
            if any(file.is_file() for file in folder.rglob("*")):
                log.warning("%s is there already. Unless %s is waiting too, it is stale: remove it and start both again.", folder, partner)
        with self._waiting():
            self._participant.initialize()
        log.info("Connected to %s.", self._partners)

    def is_ongoing(self) -> bool:
        return bool(self._participant.is_coupling_ongoing())

    def must_save(self) -> bool:
        return bool(self._participant.requires_writing_checkpoint())

    def must_go_back(self) -> bool:
        return bool(self._participant.requires_reading_checkpoint())

    def is_window_complete(self) -> bool:
        return bool(self._participant.is_time_window_complete())

    def time_left(self) -> float:
        """In the present window, in the coupling's units."""
        if (left := float(self._participant.get_max_time_step_size())) > 1e100:
            raise InputError(f"{self._config.precice_config_file_path}: give the time-window-size a value.")
        return left

    def read(self, ahead: float) -> dict[str, Floats]:
        """All that we read, by the contract's names, at a time this far ahead in the window."""
        received = {}
        for meaning, (mesh, data) in self._config.reads.items():
            values = data.sign * np.array(self._participant.read_data(mesh, data.name, self._vertices[mesh], ahead))
            if not np.isfinite(values).all():
                vertex = np.argwhere(~np.isfinite(values))[0, 0]
                raise InputError(f"{self._partners} sent NaN or infinity in '{data.name}' at vertex {vertex}; see its log.")
            received[meaning] = values if values.ndim == 1 else np.pad(values, ((0, 0), (0, 3 - self._dimension)))
        return received

    def write(self, offered: dict[str, Floats]) -> None:
        for meaning, (mesh, data) in self._config.writes.items():
            values = offered[meaning] if offered[meaning].ndim == 1 else offered[meaning][:, : self._dimension]
            self._participant.write_data(mesh, data.name, self._vertices[mesh], data.sign * values)

    def advance(self, step: float) -> None:
        with self._waiting():
            self._participant.advance(step)

    def close(self) -> None:
        with self._waiting():
            self._participant.finalize()

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        """Python handles no signal while preCICE blocks, so Ctrl-C and SIGTERM must end the process at once."""
        numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
        handlers = {number: signal.signal(number, signal.SIG_DFL) for number in numbers}
        try:
            yield
        except RuntimeError as error:
            folders = " and ".join(str(meeting.folder) for meeting in self._meetings)
            raise RunError(
                f"The coupling with {self._partners} failed; see its log, and remove {folders} if that is left. "
                f"preCICE says: {' '.join(str(error).split()).rstrip('.')}."
            ) from None
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)


def _precice() -> Any:
    try:
        import precice
    except ImportError as error:
        raise InputError(
            f"preCICE cannot be loaded ({error}). Install its library, version 3 "
            "(https://precice.org/installation-overview.html), and then: pip install pyprecice"
        ) from None
    return precice
