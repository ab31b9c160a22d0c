"""Keeping a run safe as it goes, and writing its results at the end."""

import copy
import logging
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ddms.errors import InputError, RunError
from ddms.results.checkpoint import FILE_NAME, Checkpoint, Frame, load_checkpoint, save_checkpoint
from ddms.results.folder import STAGE, check_folder, holds_complete_result, publish
from ddms.results.result import Result, result_of
from ddms.results.series import SERIES, frame_name, write_collection, write_frame
from ddms.results.stations import main_outline, middle_station
from ddms.simulation import Simulation

log = logging.getLogger("ddms")

CHECKPOINT_COST = 0.01  # the share of a run's time that checkpoints may take
LEAST_INTERVAL = 1.0  # s between two of them


class Recorder:
    """Frames wait in a hidden folder until the run ends, so earlier results stay whole till then."""

    def __init__(self, simulation: Simulation, folder: Path, resume: bool) -> None:
        check_folder(folder, simulation.case.input_files)
        self._simulation, self._folder, self._stage = simulation, folder, folder / STAGE
        self._checkpoint_file, self._next_save = folder / FILE_NAME, 0.0
        self._station = middle_station(simulation.case, simulation.clean)
        self._last = Checkpoint(simulation.state, ())
        if resume and self._checkpoint_file.exists():
            self._last = load_checkpoint(self._checkpoint_file, simulation)
            simulation.state = self._last.state
            log.info("Resuming from %g s.", simulation.time)
        elif resume:
            log.info("%s holds no checkpoint, so the run starts from the clean body.", folder)
        self._frames = self._last.frames
        self._first = None if self._last.frames else copy.copy(simulation)

    def record(self, is_resumable: bool = True) -> None:
        """Note the end of a shot: a frame if one is due, and a checkpoint if that is cheap enough.

        A run cannot be resumed in the middle of a solution of the air, which no checkpoint holds.
        """
        simulation, frames = self._simulation, self._frames
        if self._first is not None:
            shutil.rmtree(self._stage, ignore_errors=True)
            frames, self._first = (self._frame(self._first, 0),), None
        interval = simulation.case.run.duration / simulation.case.run.frames
        if int(simulation.time / interval + 1e-6) > int(frames[-1].time / interval + 1e-6):
            frames += (self._frame(simulation, len(frames)),)
        self._frames = frames
        if not is_resumable:
            return
        self._last = Checkpoint(simulation.state, frames)
        if (start := time.monotonic()) >= self._next_save:
            self._save()
            self._next_save = start + max((time.monotonic() - start) / CHECKPOINT_COST, LEAST_INTERVAL)

    def finish(self, variants: Sequence[Result] = ()) -> Result:
        """Write the results of the whole run."""
        from ddms.results.writing import write_result

        self._save()
        frames = self._last.frames
        if frames[-1].time < self._simulation.time:
            frames += (self._frame(self._simulation, len(frames)),)
        for series in SERIES:
            write_collection(self._stage / f"{series}.pvd", [frame.time for frame in frames])
        result = result_of(self._simulation, variants=variants)
        write_result(self._stage, result, frames)
        kept = [f"series/{frame_name(series, number)}" for series in SERIES for number in range(len(frames))]
        publish(self._stage, self._folder, kept)
        shutil.rmtree(self._stage, ignore_errors=True)
        return result

    @contextmanager
    def guarding(self) -> Iterator[None]:
        """Save the last whole shot if the run is stopped, and its results too if the run fails."""
        try:
            yield
        except KeyboardInterrupt:
            if self._last.frames:
                self._save()
            raise
        except (InputError, RunError) as error:
            if not self._last.frames:
                raise
            raise type(error)(f"{error} {self._salvage()}") from None

    def _salvage(self) -> str:
        from ddms.results.writing import write_result

        folder = self._folder / "unfinished" if holds_complete_result(self._folder) else self._folder
        self._simulation.state = self._last.state
        try:
            self._save()
            write_result(self._stage / "salvage", result_of(self._simulation, complete=False), self._last.frames)
            publish(self._stage / "salvage", folder, [])
        except RunError:
            return "--resume goes on from the last checkpoint." if self._checkpoint_file.exists() else ""
        finally:
            shutil.rmtree(self._stage / "salvage", ignore_errors=True)
        return f"The ice grown in {self._simulation.time:g} s is saved in {folder}; --resume goes on from there."

    def _frame(self, simulation: Simulation, number: int) -> Frame:
        write_frame(self._stage / "series", number, simulation)
        return Frame(simulation.time, main_outline(simulation.iced, self._station))

    def _save(self) -> None:
        save_checkpoint(self._checkpoint_file, self._last, self._simulation)
