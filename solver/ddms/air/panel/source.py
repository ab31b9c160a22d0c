"""Panel air for an outline, or for a wing from sections normal to its leading edge."""

import math
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ddms.air.loads import AirLoads
from ddms.air.panel.lifting_line import induced_angles
from ddms.air.panel.potential import circulation_weights, has_trailing_edge, one_blas_thread, surface_speeds
from ddms.air.panel.section import Section, SectionLoads, section_loads
from ddms.arrays import Floats
from ddms.case import Case
from ddms.errors import InputError
from ddms.geometry.body import planform
from ddms.geometry.surface import Surface
from ddms.physics.conditions import Conditions
from ddms.threads import each

WING_SECTIONS = 8


class PanelSource:
    def __init__(self, case: Case, clean: Surface) -> None:
        if not clean.rings:
            raise InputError(
                f'air.source = "{case.source}" needs an airfoil, a cylinder, a generated wing or one closed '
                f'outline, and {case.geometry.mesh} is none of these; use "analytic" or "file".'
            )
        self._case, self._planform = case, planform(case.geometry)
        self._clean = clean.points.reshape(clean.rings, -1, 3)
        self._lifting = has_trailing_edge(self._clean[0])
        closer_at_tip = np.sin(np.linspace(0, 1.2, WING_SECTIONS)) / np.sin(1.2)
        self._solved = np.unique(np.round(closer_at_tip * (clean.rings - 1)).astype(int))
        shortened = self._clean * [math.cos(self._planform.sweep), 1, 0]
        self._clean_sections = {ring: Surface.from_outline(shortened[ring]) for ring in self._solved}

    def loads(self, surface: Surface, time: float) -> AirLoads:
        air = self._case.conditions_at(time)
        rings = surface.points.reshape(self._clean.shape)
        with one_blas_thread():
            angles = air.angle_of_attack - self._induced_angles(air)
            sections = [
                self._section(rings, ring, air, angle) for ring, angle in zip(self._solved, angles, strict=True)
            ]
            solved = np.array(each(partial(section_loads, self._case), sections))
        loads = SectionLoads(*self._over_span(solved))
        spanwise = np.array([math.sin(self._planform.sweep), 0.0, math.cos(self._planform.sweep)])
        shear = loads.shear[:, None] * np.cross(spanwise, surface.normals) + loads.cross_shear[:, None] * spanwise
        given = self._case.air.heat_transfer_coefficient
        heat_transfer = loads.heat_transfer if given is None else np.full(len(shear), given)
        return AirLoads(shear, loads.pressure, loads.impingement, heat_transfer, loads.recovery_temperature)

    def _section(self, rings: Floats, ring: int, air: Conditions, angle: float) -> Section:
        """Simple sweep theory: normal to the leading edge, chord and stream shrink by cos(sweep)."""
        sweep = self._planform.sweep
        stream = air.speed * complex(math.cos(angle) * math.cos(sweep), math.sin(angle))
        normal_air = replace(air, speed=abs(stream), angle_of_attack=math.atan2(stream.imag, stream.real))
        clean = self._clean_sections[ring]
        outline = clean.moved_to(rings[ring] * [math.cos(sweep), 1, 0])
        return Section(outline, clean, normal_air, air.speed * math.cos(angle) * math.sin(sweep), self._lifting)

    def _induced_angles(self, air: Conditions) -> Floats:
        if not self._planform.span or not self._lifting or self._case.geometry.tip == "wall":
            return np.zeros(len(self._solved))
        incidence = air.angle_of_attack - self._zero_lift_angle
        return induced_angles(self._planform, incidence, self._clean[self._solved, 0, 2])

    @cached_property
    def _zero_lift_angle(self) -> float:
        root = self._clean[0, :, :2]
        level, upward = (circulation_weights(root) @ surface_speeds(root, stream, 1) for stream in (1 + 0j, 1j))
        return -math.atan(level / upward)

    def _over_span(self, solved: Floats) -> Floats:
        """Loads of shape (section, load, vertex), interpolated to every ring: (load, all vertices)."""
        place = np.interp(np.arange(len(self._clean)), self._solved, np.arange(len(self._solved)))
        inner, share = place.astype(int), (place % 1)[:, None]
        outer, loads = np.minimum(inner + 1, len(solved) - 1), solved.transpose(1, 0, 2)
        return np.ascontiguousarray((1 - share) * loads[:, inner] + share * loads[:, outer]).reshape(len(loads), -1)
