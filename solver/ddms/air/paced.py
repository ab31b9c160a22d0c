"""A costly source of our own, which is solved at some shots and held through the others."""

import bisect
from collections.abc import Sequence

from ddms.air.held import HeldLoads
from ddms.air.scene import Scene
from ddms.geometry.surface import Surface
from ddms.loads import AirLoads, AirSource


class PacedSource:
    """Each solution serves until the next of the `ends`."""

    def __init__(self, source: AirSource, scene: Scene, ends: Sequence[float]) -> None:
        self._source, self._scene, self._ends = source, scene, ends
        self._held: dict[int, HeldLoads] = {}

    def loads(self, surface: Surface, time: float) -> AirLoads:
        window = bisect.bisect(self._ends, time * (1 + 1e-9))
        if window not in self._held:
            self._held = {window: HeldLoads(self._source.loads(surface, time), surface, self._scene, None)}
        return self._held[window].loads(surface, time)
