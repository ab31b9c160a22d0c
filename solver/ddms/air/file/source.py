"""One CFD solution on the clean body, held while the ice grows."""

import logging
from collections.abc import Callable

import numpy as np

from ddms.air.analytic import AnalyticSource
from ddms.air.drops.held import held_catch
from ddms.air.file.mapping import Mapping
from ddms.air.file.samples import read_samples
from ddms.air.layer.skin import ice_skin
from ddms.air.loads import AirLoads, AirSource, check_gauge
from ddms.case import Case
from ddms.compute.arrays import Floats
from ddms.errors import InputError
from ddms.geometry.body import own_axes
from ddms.geometry.nearest import nearest
from ddms.geometry.surface import Surface


class FileSource:
    """The water comes from the file, from a volume solution beside it, or else from the `built_in` source."""

    def __init__(
        self, case: Case, clean: Surface, built_in: Callable[[], AirSource], warn: Callable[[str], None]
    ) -> None:
        names, air = case.air.file, case.conditions_at(0)
        assert names is not None
        samples = read_samples(names.path, names.unit)
        mapping = Mapping(samples, clean, own_axes(case.geometry, clean.dimension))
        scale = {"pascal": 1.0, "kinematic": air.density, "coefficient": air.dynamic_pressure}[names.form]

        def optional(key: str) -> Floats | None:
            return mapping.values(samples.field(name, key)) if (name := getattr(names, key)) else None

        water_key = "impingement" if names.impingement else "collection_efficiency"
        water_name = getattr(names, water_key) or ("impingement" if samples.has("impingement") else None)
        self._case, self._clean = case, clean
        impingement: Floats = np.zeros(len(clean.points))
        self._scales_with_cloud = names.collection_efficiency is not None
        self._drops: Callable[[Surface, float], Floats] | None = None
        if names.volume:
            from ddms.air.file.held_flow import HeldFlow

            self._drops = HeldFlow(case, clean, warn).impingement
        elif water_name:
            water = samples.field(water_name, water_key)
            if water.min() < -1e-3 * water.max():
                raise InputError(f"{names.path}: '{water_name}' is negative; it must be positive onto the surface.")
            impingement = mapping.flux(np.maximum(water, 0))
        else:
            source = AnalyticSource(case) if names.straight_drops else built_in()
            drops = "drops fly straight" if isinstance(source, AnalyticSource) else "the built-in air supplies it"
            logging.getLogger("ddms").info("%s gives no impingement, so %s.", names.path.name, drops)
            self._drops = lambda surface, time: source.loads(surface, time).impingement
        shear = scale * mapping.values(samples.field(names.shear, "shear", clean.dimension))
        pressure = scale * mapping.values(samples.field(names.pressure, "pressure")) - names.reference_pressure
        check_gauge(pressure, air.pressure, f"{names.path}", "air.file.reference_pressure")
        self._loads = AirLoads(
            -shear if names.flip_shear else shear,
            pressure,
            impingement,
            optional("heat_transfer"),
            optional("recovery_temperature"),
        ).checked(clean)

    def loads(self, surface: Surface, time: float) -> AirLoads:
        """Each vertex takes the loads of the wall under it. The catch follows the ice's normals and shadows."""
        clean, loads, air = self._clean, self._loads, self._case.conditions_at(time)
        under = None if np.array_equal(surface.points, clean.points) else nearest(clean, surface.points)

        def here(values: Floats) -> Floats:
            return values if under is None else clean.interpolate(values, under.cells, under.weights)

        impingement = loads.impingement * (air.water_flux if self._scales_with_cloud else 1)
        if self._drops:
            impingement = self._drops(surface, time)
        elif under is not None:
            skin = ice_skin(self._case, air, clean, surface)
            impingement = held_catch(impingement, clean, surface, under, air.wind, skin)
        thermal = (
            None if values is None else here(values) for values in (loads.heat_transfer, loads.recovery_temperature)
        )
        return AirLoads(here(loads.shear), here(loads.pressure), impingement, *thermal)
