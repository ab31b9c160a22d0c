"""The [geometry] table."""

import re
from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from ddms import limits
from ddms.case.units import convert
from ddms.case.values import Angle, File, Position, Size, SweepAngle, Table, beside_case

WING_KEYS = ("tip_chord", "sweep", "twist", "stations", "tip")
OUTLINE_POINTS = 400
STATIONS = 65


class Geometry(Table):
    airfoil: str | None = None
    chord: Size | None = None
    cylinder_diameter: Size | None = None
    mesh: File | None = None
    mesh_unit: str | None = None
    marker: str | None = None
    span: Size | None = None
    tip_chord: Size | None = None
    sweep: SweepAngle | None = None
    twist: Angle | None = None
    tip: Literal["free", "wall"] | None = None
    points: int = Field(default=OUTLINE_POINTS, ge=32, le=limits.OUTLINE_POINTS, multiple_of=2)
    stations: int | None = Field(default=None, ge=2)
    sections: tuple[Position, ...] | None = None

    @field_validator("airfoil", mode="before")
    @classmethod
    def _name_or_file(cls, given: Any, info: ValidationInfo) -> str:
        name = re.sub(r"[\s_-]", "", str(given)).lower()
        if re.fullmatch(r"naca\d{4,5}|glc305", name):
            return name
        try:
            return str(beside_case(given, info))
        except ValueError as error:
            raise ValueError(f'give a name such as "naca0012", "naca23012" or "glc305", or a file: {error}') from None

    @field_validator("mesh_unit")
    @classmethod
    def _is_length(cls, unit: str) -> str:
        convert(1, unit, "m")
        return unit

    @model_validator(mode="after")
    def _is_one_body(self) -> Self:
        if len(self.given("airfoil", "cylinder_diameter", "mesh")) != 1:
            raise ValueError("give exactly one of airfoil, cylinder_diameter and mesh")
        if self.airfoil and self.chord is None:
            raise ValueError('an airfoil needs its chord, such as chord = "21 in"')
        needs = {
            "airfoil": ("chord", "tip_chord", "twist"),
            "mesh": ("mesh_unit", "marker"),
            "span": WING_KEYS,
        }
        for needed, keys in needs.items():
            if self.given(*keys) and not self.given(needed):
                raise ValueError(f"{self.given(*keys)[0]} has no meaning without {needed}")
        if self.mesh and self.span:
            raise ValueError("span turns an airfoil or a cylinder into a wing; a mesh has its own")
        if self.sections is not None and not (self.mesh or self.span):
            raise ValueError("sections are cut from a wing or a mesh; give span or mesh")
        if self.span and any(not 0 <= z <= self.span for z in self.sections or ()):
            raise ValueError(f"sections must lie between 0 and the span, {self.span:g} m")
        triangles = 2 * self.points * ((self.stations or STATIONS) - 1)
        if triangles > limits.CELLS:
            raise ValueError(f"{triangles:,} triangles are over the limit of {limits.CELLS:,}; use fewer stations")
        return self
