"""Choosing the air source that a case names."""

from pathlib import Path

from ddms.air.loads import AirSource
from ddms.case import Case
from ddms.geometry.surface import Surface


def air_source(case: Case, clean: Surface, work_folder: Path | None = None) -> AirSource:
    """The case's source. A CFD solver runs in `work_folder`; the others write nothing."""
    match case.source:
        case "analytic":
            from ddms.air.analytic import AnalyticSource

            return AnalyticSource(case)
        case "panel":
            from ddms.air.panel import PanelSource

            return PanelSource(case, clean)
        case "file":
            from ddms.air.file import FileSource

            return FileSource(case, clean)
        case _:
            from ddms.air.cfd.source import CfdSource

            return CfdSource(case, clean, work_folder)


def built_in_source(case: Case, clean: Surface) -> AirSource:
    """The best source that needs nothing but the case."""
    air = case.air.model_copy(update={"source": "panel" if clean.rings else "analytic"})
    return air_source(case.model_copy(update={"air": air}), clean)
