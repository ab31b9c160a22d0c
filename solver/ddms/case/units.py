"""Quantities as engineers write them, turned into SI."""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from ddms.files.text import NUMBER, has_ambiguous_comma, to_number

# A short list loads fast, and keeps `kt` from being a kilotonne.
_DEFINITIONS = """
micro- = 1e-6 = u- = µ- = μ-
milli- = 1e-3 = m-
centi- = 1e-2 = c-
hecto- = 1e2 = h-
kilo- = 1e3 = k-
mega- = 1e6 = M-
meter = [length] = m = metre
gram = [mass] = g
second = [time] = s = sec
kelvin = [temperature] = K = degK
degree = [angle] = deg
radian = 57.29577951308232 * degree = rad
degree_Celsius = kelvin; offset: 273.15 = degC = C = celsius
degree_Fahrenheit = 5 / 9 * kelvin; offset: 255.3722222222222 = degF = F = fahrenheit
degree_Rankine = 5 / 9 * kelvin; offset: 0 = degR = R
revolutions_per_minute = 6 * degree / second = rpm = RPM
revolutions_per_second = 360 * degree / second = rps = Hz
micron = 1e-6 * meter
inch = 0.0254 * meter = in = inches
foot = 0.3048 * meter = ft = feet
mile = 1609.344 * meter = mi
nautical_mile = 1852 * meter = nmi = NM
minute = 60 * second = min
hour = 3600 * second = h = hr
knot = nautical_mile / hour = kt = kn = kts = KT = KTS = KTAS
mile_per_hour = mile / hour = mph = MPH
kilometer_per_hour = kilometer / hour = kph = kmh
pound = 453.59237 * gram = lb = lbm
newton = kilogram * meter / second ** 2 = N
pascal = newton / meter ** 2 = Pa
bar = 1e5 * pascal
atmosphere = 101325 * pascal = atm
pound_per_square_inch = 6894.757293168 * pascal = psi = psia
inch_of_mercury = 3386.389 * pascal = inHg
joule = newton * meter = J
watt = joule / second = W
calorie = 4.184 * joule = cal
british_thermal_unit = 1055.05585 * joule = Btu = BTU
poise = 0.1 * pascal * second = P
liter = 1e-3 * meter ** 3 = L = l = litre
cubic_centimeter = 1e-6 * meter ** 3 = cc
percent = 0.01
"""

# Loading Pint takes a tenth of a short run, so the usual units are here too, each as a factor and an offset.
USUAL_UNITS: dict[str, dict[str, tuple[float, float]]] = {
    "m": {"um": (1e-6, 0), "mm": (1e-3, 0), "cm": (0.01, 0), "in": (0.0254, 0), "ft": (0.3048, 0), "nmi": (1852, 0)},
    "m/s": {"kt": (1852 / 3600, 0), "mph": (0.44704, 0), "km/h": (1 / 3.6, 0)},
    "K": {"degC": (1, 273.15), "degF": (5 / 9, 255.3722222222222)},
    "Pa": {"hPa": (100, 0), "kPa": (1000, 0), "bar": (1e5, 0)},
    "rad/s": {"rpm": (math.pi / 30, 0)},
    "s": {"min": (60, 0), "h": (3600, 0)},
    "kg/m^3": {"g/m^3": (1e-3, 0), "g/m3": (1e-3, 0)},
    "W/m^2": {"kW/m^2": (1000, 0)},
    "": {"%": (0.01, 0)},
}
# The units that have capitals, for those that are written in one case of letters. MW and MPa are left to be exact.
_SPELLINGS = {
    unit.lower(): unit
    for unit in (
        "K",
        "C",
        "F",
        "R",
        "degC",
        "degF",
        "degR",
        "degK",
        "Pa",
        "hPa",
        "kPa",
        "inHg",
        "W",
        "kW",
        "J",
        "kJ",
        "cP",
    )
} | {"mw": "?", "mpa": "?", "nm": "?"}


@dataclass(frozen=True)
class Quantity:
    """A kind of value: its unit, the range that makes sense, and the unit that people mean."""

    unit: str
    low: float = -math.inf
    high: float = math.inf
    usual: tuple[str, ...] = ()

    def read(self, given: Any) -> float:
        """The value in `unit`, from a bare number or from text such as "21 in"."""
        number, unit = _split(given, self.unit)
        value = convert(number, unit, self.unit) if unit else number
        if self.low <= value <= self.high:
            return value
        if not unit:
            for usual in self.usual:
                if self.low <= convert(number, usual, self.unit) <= self.high:
                    raise ValueError(
                        f'a bare number is in {self.unit}, where this makes no sense; write "{number:g} {usual}"'
                    )
        raise ValueError(f"must lie between {self.low:g} and {self.high:g} {self.unit}".rstrip())


def _split(given: Any, example_unit: str) -> tuple[float, str]:
    if isinstance(given, int | float) and not isinstance(given, bool) and abs(given) < 1e300:
        return float(given), ""
    match = (
        re.fullmatch(rf"\s*({NUMBER})\s*(\D.*?)?\s*", given.replace("\u2212", "-")) if isinstance(given, str) else None
    )
    number = to_number(match[1]) if match else None
    if match is None or number is None:
        raise ValueError(f'give a number, with its unit if it has one, such as "1.5 {example_unit}"')
    if has_ambiguous_comma(match[1]):
        whole, decimal = match[1].replace(",", ""), match[1].replace(",", ".")
        raise ValueError(f"the comma could mean {whole} or {decimal}; write one of those")
    return number, match[2] or ""


def convert(number: float, unit: str, wanted: str) -> float:
    """Convert between two units, or say in a ValueError why not."""
    if unit == wanted:
        return number
    if unit in USUAL_UNITS.get(wanted, {}):
        factor, offset = USUAL_UNITS[wanted][unit]
        return float(f"{number * factor + offset:.15g}")
    try:
        return _converted(number, unit, wanted)
    except ValueError:
        recased = re.sub(r"[^\W\d_]+", lambda word: _SPELLINGS.get(word[0].lower(), word[0].lower()), unit)
    try:
        return _converted(number, recased, wanted)
    except ValueError:
        raise ValueError(f"'{unit[:40]}' is not a unit that converts to {wanted or 'a plain number'}") from None


def _converted(number: float, unit: str, wanted: str) -> float:
    spelt = re.sub(r"(?i)(?:°|º|deg(?:rees?)?)\s*([CFKR])\b", lambda scale: f"deg{scale[1].upper()}", unit)
    spelt = spelt.replace("°", "deg").replace("%", "percent").replace("²", "2").replace("³", "3")
    spelt = re.sub(r"(?<=[A-Za-z])(-?[1-4])(?!\d)", r"^\1 ", spelt)
    spelt = re.sub(r"/\s*([A-Za-z]+\^2)[\s.·*-]*(K|s)$", r"/(\1 \2)", spelt)
    spelt = re.sub(r"/\s*(k?g|c?m|lb)[\s.·*-]*(K|deg[CF])$", r"/(\1 \2)", spelt)
    spelt = re.sub(r"(Pa|N)[.·*-]?s\b", r"\1 s", spelt)
    try:
        if len(spelt) > 40 or re.search(r"\d\s*(\^|\*\*)|\d\d", spelt):
            raise ValueError(spelt)
        return float(f"{_registry().Quantity(number, spelt).to(wanted).magnitude:.15g}")
    except Exception:  # Pint's parser raises many unrelated types
        raise ValueError(unit) from None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_DEFINITIONS.strip().splitlines(), on_redefinition="ignore")
