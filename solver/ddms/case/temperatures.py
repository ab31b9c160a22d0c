"""The temperatures that make sense in a case. Those of icing are narrow, and the others follow the material."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Annotated, Any

from pydantic import BeforeValidator

from ddms.case.units import Quantity

MELTING_POINTS = Quantity("K", 10, 4000, ("degC",))
COLDEST_WALL = 70.0  # K, a little under liquid nitrogen; a lower number is more likely in degC
HOTTEST = 600.0  # K, or twice the melting point if that is more

_melting_point: ContextVar[float | None] = ContextVar("melting_point", default=None)


def temperature_range(melting_point: float) -> tuple[float, float]:
    return min(COLDEST_WALL, melting_point / 2), max(HOTTEST, 2 * melting_point)


@contextmanager
def around_melting_point(melting_point: float | None) -> Iterator[None]:
    """Temperatures that are read meanwhile must suit this material. Without one, they must suit icing."""
    token = _melting_point.set(melting_point)
    try:
        yield
    finally:
        _melting_point.reset(token)


def temperatures(in_icing: tuple[float, float]) -> Quantity:
    melting_point = _melting_point.get()
    return Quantity("K", *(temperature_range(melting_point) if melting_point else in_icing), ("degC",))


def _reader(in_icing: tuple[float, float]) -> BeforeValidator:
    def read(given: Any) -> float:
        return temperatures(in_icing).read(given)

    return BeforeValidator(read)


ICING_AIR, ICING_WALL = (180.0, 350.0), (180.0, 500.0)
Temperature = Annotated[float, _reader(ICING_AIR)]
WallTemperature = Annotated[float, _reader(ICING_WALL)]
MeltingPoint = Annotated[float, BeforeValidator(MELTING_POINTS.read)]
