"""The icing envelopes of 14 CFR 25, Appendix C.

The regulation gives them as curves. These are the tabulated values behind them: Jones and Lewis,
NACA TN 1855 (1949), table I, classes III-M and II-M, as transcribed by Donald Cook at
icinganalysis.github.io, without the rows at -40 degF. The extents are the regulation's own.
"""

from typing import Any

TEMPERATURES = (32, 14, -4, -22)  # degF
EXTENTS = {"continuous-maximum": 17.4 * 1852, "intermittent-maximum": 2.6 * 1852}  # m
WATER_CONTENTS = {  # g/m^3 at each temperature, by drop diameter in um
    "continuous-maximum": {
        15: (0.8, 0.6, 0.3, 0.2),
        25: (0.5, 0.3, 0.15, 0.10),
        40: (0.15, 0.10, 0.06, 0.04),
    },
    "intermittent-maximum": {20: (2.5, 2.2, 1.7, 1.0), 30: (1.3, 1.0, 0.8, 0.5), 50: (0.4, 0.3, 0.2, 0.1)},
}


def envelope_points(name: str) -> list[dict[str, Any]]:
    """The envelope's points, as overrides of a case."""
    return [
        {"air.temperature": f"{temperature} degF", "cloud.mvd": f"{size} um", "cloud.lwc": f"{water} g/m^3"}
        for size, waters in WATER_CONTENTS[name].items()
        for temperature, water in zip(TEMPERATURES, waters, strict=True)
    ]
