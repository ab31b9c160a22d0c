"""What makes one case of a sweep worse than another."""

from typing import Any, Literal, NamedTuple

RankName = Literal["horn", "lift", "drag"]
Outcome = dict[str, Any]


class Figure(NamedTuple):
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

    first: Figure
    second: Figure
    worst: str

    @property
    def needs_polars(self) -> bool:
        return self.first.keys[0] == "polar"


HORN = Figure("horn_height", ("summary", "max_ice_thickness"), "horn_rank", "Horn height, mm", 1e3)
MASS = Figure("ice_mass", ("summary", "mass", "ice"), "mass_rank", "Ice mass, kg (per metre of span in 2-D)")
LIFT = Figure("lost_lift", ("polar", "lost_lift"), "lift_rank", "Greatest lift coefficient lost")
DRAG = Figure("gained_drag", ("polar", "gained_drag"), "drag_rank", "Drag coefficient gained")
CRITERIA = {
    "horn": Criterion(HORN, MASS, "The highest horns"),
    "lift": Criterion(LIFT, DRAG, "The ice that costs most lift"),
    "drag": Criterion(DRAG, LIFT, "The ice that adds most drag"),
}
