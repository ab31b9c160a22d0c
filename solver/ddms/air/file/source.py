"""One CFD solution on the clean body, held while the ice grows."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ddms.air.analytic import AnalyticSource
from ddms.air.drops.held import held_catch
from ddms.air.file.fields import FileFields
from ddms.air.file.mapping import Mapping
from ddms.air.file.samples import read_samples
from ddms.air.layer.completion import Completion, shear_under
from ddms.air.loads import AirLoads, AirSource, check_gauge
from ddms.air.plausibility import Mends, is_shear_reversed, load_faults
from ddms.air.scene import Scene
from ddms.case.air import LoadFile
from ddms.compute.arrays import Floats
from ddms.errors import InputError
from ddms.geometry.nearest import wall_under
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions

_MENDS = Mends(
    form="air.file.form, air.file.reference_pressure and air.speed",
    axes="air.angle_of_attack, the geometry's axes and the pressure's sign",
    water="whether it is air.file.impingement, in kg/(m^2 s), or air.file.collection_efficiency, as a share of 1",
)


class FileSource:
    """What the file lacks comes from the `built_in` source; the water may also come from a volume solution."""

    def __init__(
        self,
        file: LoadFile,
        chord: float | None,
        scene: Scene,
        built_in: Callable[[], AirSource],
        warn: Callable[[str], None],
    ) -> None:
        clean, air = scene.clean, scene.conditions_at(0)
        self._scene, self._make_built_in, self._warn = scene, built_in, warn
        samples = read_samples(file, chord)
        mapping = Mapping(samples, clean, scene.axes)
        fields, self._name = FileFields(file, samples, mapping, air), file.paths[0].name
        water, shear, pressure = fields.water(), fields.shear(clean.dimension), fields.pressure()
        thermal = fields.thermal("heat_transfer"), fields.thermal("recovery_temperature")
        if all(values is None for values in (water, shear, pressure, thermal[0])):
            raise samples.no_field("pressure", "pressure")
        for warning in mapping.gaps(air.wind) + fields.unused(water is not None):
            warn(warning)

        self._scales_with_cloud = file.collection_efficiency is not None
        self._drops = self._flying_drops(file) if water is None else None
        self._derives_shear = shear is None
        if shear is None or pressure is None:
            lacking = " or ".join(name for name, v in (("shear", shear), ("pressure", pressure)) if v is None)
            supplier = "the built-in air" if pressure is None else "the built-in boundary layer"
            warn(f"{self._name} gives no {lacking}, so {supplier} supplies it.{samples.su2_advice}")
            own = self._built_in.loads(clean, 0)
            shear, pressure = own.shear if shear is None else shear, own.pressure if pressure is None else pressure
        check_gauge(pressure, air.pressure, samples.label, "air.file.reference_pressure")
        if is_shear_reversed(shear, clean, air):
            shear = -shear
            warn(
                f"The shear in {self._name} points upstream on the whole body, so it is turned round. "
                f"Set air.file.flip_shear = {'false' if file.flip_shear else 'true'}; OpenFOAM's needs true."
            )
        self._loads = AirLoads(shear, pressure, np.zeros(len(shear)) if water is None else water, *thermal)
        self._loads = self._loads.checked(clean)
        self._check(samples.label)
        self._recovery_temperatures: dict[Conditions, Floats] = {}

    @cached_property
    def _built_in(self) -> AirSource:
        return self._make_built_in()

    def _flying_drops(self, file: LoadFile) -> Callable[[Surface, float], Floats]:
        if file.volume:
            from ddms.air.file.held_flow import HeldFlow

            return HeldFlow(file, self._scene, self._warn).impingement
        source = AnalyticSource(self._scene) if file.straight_drops else self._built_in
        drops = "drops fly straight" if isinstance(source, AnalyticSource) else "the built-in air supplies it"
        logging.getLogger("ddms").info("%s gives no impingement, so %s.", self._name, drops)
        return lambda surface, time: source.loads(surface, time).impingement

    def _check(self, label: str) -> None:
        air, loads = self._scene.conditions_at(0), self._loads
        water = loads.impingement * (air.water_flux if self._scales_with_cloud else 1)
        for fault in load_faults(replace(loads, impingement=water), self._scene.clean, air, _MENDS):
            if fault.is_certain:
                raise InputError(f"{label}: {fault.message}")
            self._warn(f"In {self._name}, {fault.message}")

    def loads(self, surface: Surface, time: float) -> AirLoads:
        """Each vertex takes the loads of the wall under it. The catch follows the ice's normals and shadows."""
        clean, loads, air = self._scene.clean, self._loads, self._scene.conditions_at(time)
        under = None if np.array_equal(surface.points, clean.points) else wall_under(clean, surface)

        def here(values: Floats) -> Floats:
            return values if under is None else clean.interpolate(values, under.cells, under.weights)

        impingement = loads.impingement * (air.water_flux if self._scales_with_cloud else 1)
        if self._drops:
            impingement = self._drops(surface, time)
        elif under is not None:
            impingement = held_catch(impingement, clean, surface, under, air.wind, self._scene.skin(surface, air))
        shear, pressure = here(loads.shear), here(loads.pressure)
        if self._derives_shear:
            shear = shear_under(pressure, shear, surface, air, self._scene.skin(surface, air))
        held = loads.heat_transfer, self._held_recovery_temperature(air)
        return AirLoads(shear, pressure, impingement, *(None if values is None else here(values) for values in held))

    def _held_recovery_temperature(self, air: Conditions) -> Floats | None:
        """A file's heat transfer is the clean body's, so the recovery temperature that goes with it is too."""
        clean, loads = self._scene.clean, self._loads
        if loads.recovery_temperature is not None or loads.heat_transfer is None:
            return loads.recovery_temperature
        if air not in self._recovery_temperatures:
            completion = Completion(loads, clean, clean, air, self._scene.options)
            self._recovery_temperatures[air] = completion.recovery_temperature()
        return self._recovery_temperatures[air]
