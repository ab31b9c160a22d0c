"""Choosing the air source that a case names."""

import logging
from collections.abc import Callable
from pathlib import Path

from ddms.air.analytic import AnalyticSource
from ddms.air.choice import scene_of, why_no_flow
from ddms.air.loads import AirSource
from ddms.air.scene import Scene
from ddms.case import Case
from ddms.errors import InputError
from ddms.geometry.body import planform
from ddms.geometry.surface import Surface

log = logging.getLogger("ddms")


def air_source(
    case: Case, clean: Surface, work_folder: Path | None = None, warn: Callable[[str], None] = log.warning
) -> AirSource:
    """The case's source. A CFD solver runs in `work_folder`; the others write nothing."""
    scene = scene_of(case, clean)
    if case.source == "analytic":
        return AnalyticSource(scene, case.run.seed if case.air.delivery == "plane" else None)
    if case.source == "file":
        from ddms.air.file.source import FileSource

        assert case.air.file is not None
        return FileSource(case.air.file, case.geometry.chord, scene, lambda: _built_in_source(case, scene, warn), warn)
    if case.air.source and (cause := why_no_flow(case, clean)):
        raise InputError(
            f'air.source = "{case.source}" cannot serve {case.geometry.mesh}: {cause}. '
            'Mend the mesh, or use "file" or "analytic".'
        )
    if case.source == "panel":
        return _built_in_source(case, scene, warn)
    from ddms.air.cfd.flows import CfdFlow
    from ddms.air.flown import FlownSource

    return FlownSource(scene, CfdFlow(case.source, case.air.cfd, scene, work_folder))


def _built_in_source(case: Case, scene: Scene, warn: Callable[[str], None]) -> AirSource:
    """The best source that needs nothing but the case."""
    from ddms.air.flown import FlownSource

    clean = scene.clean
    if cause := why_no_flow(case, clean):
        lacking = "" if case.source == "file" else " The air exerts no shear, and its heat transfer is a constant."
        warn(
            f"The built-in flow cannot serve this mesh: {cause}. So drops fly straight, "
            f"which can overstate the catch several times over.{lacking}"
        )
        return AnalyticSource(scene)
    if clean.elements:
        from ddms.air.flow.outlines import OutlineFlow

        return FlownSource(scene, OutlineFlow(clean))
    if clean.is_lofted:
        from ddms.air.sections import SectionsSource

        return SectionsSource(scene, planform(case.geometry), has_free_tip=case.geometry.tip != "wall")
    from ddms.air.flow.meshes import MeshFlow

    return FlownSource(scene, MeshFlow(clean, scene.enclosure(clean)[1]))
