"""What makes one case of a sweep worse than another."""

from typing import Any, Literal, NamedTuple

RankName = Literal["horn", "lift", "drag", "power"]
Outcome = dict[str, Any]


class Measure(NamedTuple):
    column: str
    """Its name in sweep.csv."""
    keys: tuple[str, ...]
    """Where a case's outcome has it."""
    rank_column: str
    label: str
    scale: float = 1.0
    """From SI to the label's unit."""

    def of(self, outcome: Outcome) -> float:
        value: Any = outcome
        for key in self.keys:
            value = value[key]
        return float(value)


class Criterion(NamedTuple):
    """Cases are ranked by the first figure, and then by the second. An envelope is searched for the worst of both."""

    first: Measure
    second: Measure
    worst: str

    @property
    def needs_polars(self) -> bool:
        return self.first.keys[0] == "polar"


HORN = Measure("horn_height", ("summary", "max_ice_thickness"), "horn_rank", "Horn height, mm", 1e3)
MASS = Measure("ice_mass", ("summary", "mass", "ice"), "mass_rank", "Ice mass, kg (per metre of span in 2-D)")
LIFT = Measure("lost_lift", ("polar", "lost_lift"), "lift_rank", "Greatest lift coefficient lost")
DRAG = Measure("gained_drag", ("polar", "gained_drag"), "drag_rank", "Drag coefficient gained")
POWER = Measure("lost_power", ("summary", "rotor", "lost_power"), "power_rank", "Power lost, kW", 1e-3)
THRUST = Measure("lost_thrust", ("summary", "rotor", "lost_thrust"), "thrust_rank", "Thrust lost, N")
FOR_PROPELLERS = Criterion(THRUST, MASS, "The outermost ice that costs most thrust")
CRITERIA = {
    "power": Criterion(POWER, MASS, "The outermost ice that costs most power"),
    "horn": Criterion(HORN, MASS, "The highest horns"),
    "lift": Criterion(LIFT, DRAG, "The ice that costs most lift"),
    "drag": Criterion(DRAG, LIFT, "The ice that adds most drag"),
}
