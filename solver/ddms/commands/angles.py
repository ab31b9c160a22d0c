"""The angles of `ddms polar`."""

import math
import re

from ddms import limits
from ddms.errors import InputError


def parse_angles(text: str) -> list[float]:
    """Degrees, as "0,2,4", or as ranges such as "-4:16:0.5" that include their ends."""
    angles: list[float] = []
    for part in filter(None, re.split(r"[,;\s]+", text.strip("[] "))):
        try:
            numbers = [float(word) for word in part.split(":")]
            first, last, step = {1: [*numbers, *numbers, 1], 2: [*numbers, 1]}.get(len(numbers), numbers)
            count = math.floor((last - first) / step + 1e-9) + 1
        except (ValueError, ZeroDivisionError, OverflowError):
            count = 0
        if not 0 < count <= limits.ANGLES:
            raise InputError(f"--angles {text}: '{part}' is no angle, and no range such as -4:16:0.5; give degrees.")
        angles += [round(first + number * step, 9) for number in range(count)]
    return list(dict.fromkeys(angles))
