"""Dividing a span of time into steps."""

import math


def step_count(span: float, longest: float) -> int:
    """The fewest equal steps that fill a span. Rounding in the span adds none."""
    return math.ceil(span / longest * (1 - 1e-9))
