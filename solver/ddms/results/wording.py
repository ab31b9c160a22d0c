"""How results speak of a solid that need not be ice. Their keys and file names stay those of icing."""

import re
from typing import Any

from ddms.case import Case

_WORDS = {"ice": "solid", "Ice": "Solid", "water": "liquid", "Water": "Liquid"}


def solid_name(case: Case) -> str:
    return in_words_for(case, "ice")


def in_words_for(case: Case, text: str) -> str:
    """A label about ice and water, for the case's own material."""
    return (
        text if case.properties.is_water else re.sub(rf"\b({'|'.join(_WORDS)})\b", lambda word: _WORDS[word[0]], text)
    )


def headline(summary: dict[str, Any], case: Case) -> str:
    return f"{1e3 * summary['max_ice_thickness']:.3g} mm of {solid_name(case)} after {summary['time']:g} s"
