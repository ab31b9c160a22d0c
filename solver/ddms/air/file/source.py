"""One CFD solution on the clean body, held while the ice grows."""

import logging

import numpy as np

from ddms.air.file.mapping import Mapping
from ddms.air.file.samples import read_samples
from ddms.air.loads import AirLoads, check_gauge
from ddms.air.sources import built_in_source
from ddms.arrays import Floats
from ddms.case import Case
from ddms.errors import InputError
from ddms.geometry.nearest import nearest
from ddms.geometry.surface import Surface


class FileSource:
    def __init__(self, case: Case, clean: Surface) -> None:
        names, air = case.air.file, case.conditions_at(0)
        assert names is not None
        samples = read_samples(names.path, names.unit)
        mapping = Mapping(samples, clean)
        scale = {"pascal": 1.0, "kinematic": air.density, "coefficient": air.dynamic_pressure}[names.form]

        def optional(key: str) -> Floats | None:
            return mapping.values(samples.field(name, key)) if (name := getattr(names, key)) else None

        water_key = "impingement" if names.impingement else "collection_efficiency"
        water_name = getattr(names, water_key) or ("impingement" if samples.has("impingement") else None)
        self._case, self._clean, self._drops = case, clean, None
        self._scales_with_cloud = names.collection_efficiency is not None
        if water_name:
            water = samples.field(water_name, water_key)
            if water.min() < -1e-3 * water.max():
                raise InputError(f"{names.path}: '{water_name}' is negative; it must be positive onto the surface.")
            impingement = mapping.flux(np.maximum(water, 0))
        else:
            logging.getLogger("ddms").info("%s gives no impingement, so the built-in air supplies it.", names.path.name)
            impingement, self._drops = np.zeros(len(clean.points)), built_in_source(case, clean)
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
        """Each vertex takes the loads of the wall under it, and the whole catch stays as in the file."""
        clean, loads = self._clean, self._loads
        under = nearest(clean, surface.points) if clean.rings and surface.points is not clean.points else None

        def here(values: Floats) -> Floats:
            return values if under is None else clean.interpolate(values, under.cells, under.weights)

        if self._drops:
            impingement = self._drops.loads(surface, time).impingement
        else:
            impingement = here(loads.impingement) if clean.rings else loads.impingement * clean.areas / surface.areas
            catch = np.sum(loads.impingement * clean.areas) / (np.sum(impingement * surface.areas) + 1e-300)
            impingement = (
                impingement * catch * (self._case.conditions_at(time).water_flux if self._scales_with_cloud else 1)
            )
        thermal = (
            None if values is None else here(values) for values in (loads.heat_transfer, loads.recovery_temperature)
        )
        return AirLoads(here(loads.shear), here(loads.pressure), impingement, *thermal)
