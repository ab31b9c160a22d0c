"""A thin facade over a preCICE participant."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ddms.compute.arrays import Floats, in_three_dimensions
from ddms.errors import InputError, RunError
from ddms.geometry.axes import Axes
from ddms.geometry.surface import Surface
from ddms_adapter.config import AdapterConfig
from ddms_adapter.library import Remote, new_participant
from ddms_adapter.precice_xml import Meeting, check_against_precice

log = logging.getLogger("ddms")


@contextmanager
def coupled(config: AdapterConfig, clean: Surface, axes: Axes) -> Iterator["Coupling"]:
    """A participant whose meshes are defined. It is finalised if all goes well, and ended in any case."""
    meetings = check_against_precice(config, clean.dimension)
    try:
        participant = new_participant(config.participant_name, str(config.precice_config_file_path))
    except ImportError as error:
        raise InputError(
            f"preCICE cannot be loaded ({error}). Install its library, version 3 "
            "(https://precice.org/installation-overview.html), and then: pip install pyprecice"
        ) from None
    except RuntimeError as error:
        raise InputError(f"{config.precice_config_file_path}: preCICE refuses it: {error}") from None
    try:
        coupling = Coupling(participant, config, meetings, clean, axes)
        yield coupling
        coupling.call("finalize")
    finally:
        if isinstance(participant, Remote):
            participant.end()


class Coupling:
    """All meshes are the clean surface. Vectors have three components and body axes on our side."""

    def __init__(
        self, participant: Any, config: AdapterConfig, meetings: list[Meeting], clean: Surface, axes: Axes
    ) -> None:
        self._axes = axes
        self._participant, self._config, self._meetings, self._dimension = (
            participant,
            config,
            meetings,
            clean.dimension,
        )
        self._partners = " and ".join(meeting.partner for meeting in meetings)
        self._vertices = {
            side.mesh_name: self._define_mesh(side.mesh_name, axes.own_surface(clean)) for side in config.interfaces
        }

    def call(self, method: str, *arguments: Any) -> Any:
        """Call one of preCICE's methods; its errors become ours."""
        try:
            return getattr(self._participant, method)(*arguments)
        except RuntimeError as error:
            cause = " ".join(str(error).split()).rstrip(".")
            folders = " and ".join(str(meeting.folder) for meeting in self._meetings)
            raise RunError(
                f"The coupling with {self._partners} failed: {cause}. "
                f"See its log, and remove {folders} if that is left."
            ) from None

    def _define_mesh(self, name: str, clean: Surface) -> Any:
        vertices = self.call("set_mesh_vertices", name, np.ascontiguousarray(clean.points[:, : self._dimension]))
        if self.call("requires_mesh_connectivity_for", name):
            self.call(
                "set_mesh_edges" if self._dimension == 2 else "set_mesh_triangles",
                name,
                np.asarray(vertices)[clean.cells],
            )
        return vertices

    def connect(self) -> None:
        for partner, folder in self._meetings:
            log.info("%s is waiting for %s; they meet in %s.", self._config.participant_name, partner, folder)
            if any(file.is_file() for file in folder.rglob("*")):
                log.warning(
                    "%s is there already. Unless %s is waiting too, it is stale: remove it and start both again.",
                    folder,
                    partner,
                )
        self.call("initialize")
        log.info("Connected to %s.", self._partners)

    def time_left(self) -> float:
        """In the present window, in the coupling's units."""
        if (left := float(self.call("get_max_time_step_size"))) > 1e100:
            raise InputError(f"{self._config.precice_config_file_path}: give the time-window-size a value.")
        return left

    def read(self, ahead: float) -> dict[str, Floats]:
        """All that we read, by the contract's names, at a time this far ahead in the window."""
        received = {}
        for meaning, (mesh, data) in self._config.reads.items():
            values = data.sign * np.array(self.call("read_data", mesh, data.name, self._vertices[mesh], ahead))
            if not np.isfinite(values).all():
                vertex = np.argwhere(~np.isfinite(values))[0, 0]
                raise InputError(
                    f"{self._partners} sent NaN or infinity in '{data.name}' at vertex {vertex}; see its log."
                )
            received[meaning] = values if values.ndim == 1 else self._axes.to_body(in_three_dimensions(values))
        return received

    def write(self, offered: dict[str, Floats]) -> None:
        for mesh, data in self._config.writes:
            values = offered[data.meaning]
            values = values if values.ndim == 1 else self._axes.to_own(values)[:, : self._dimension]
            self.call("write_data", mesh, data.name, self._vertices[mesh], data.sign * values)
