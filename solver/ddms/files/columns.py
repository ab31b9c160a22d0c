"""The names that programs give to columns of coordinates, and the units that they add to any name."""

import re
from collections.abc import Iterable

_AXIS = r"(?:{axis}|{axis}_?coord(?:inate)?|coord(?:inate)?s?_?{axis}|(?:position|centroid)_?{axis}|points_?{number})"


def split_unit(title: str) -> tuple[str, str]:
    """A column's name and the unit in brackets after it, if any."""
    found = re.fullmatch(r"(.*?\S)\s*(?:\[([^\[\]]*)\]|\((.*)\))", title.strip())
    unit = (found[2] or found[3] or "").strip() if found else ""
    return (found[1], unit) if found and unit.lower() not in ("x", "y", "z", "i", "j", "k") else (title.strip(), "")


def plain(title: str) -> str:
    """A name as it is compared: in small letters, without its unit, and with underscores between its words."""
    return re.sub(r"[\W_]+", "_", split_unit(title)[0].lower()).strip("_")


def coordinate_columns(titles: Iterable[str]) -> list[str | None]:
    """The titles of x, y and z, each None if it is missing."""
    names = {title: plain(re.sub(r"(?i)\s*(/|_over_)\s*c$", "", title)) for title in titles}
    patterns = (_AXIS.format(axis=axis, number=number) + "(?:_m|_mm|_in)?" for number, axis in enumerate("xyz"))
    return [next((title for title in names if re.fullmatch(pattern, names[title])), None) for pattern in patterns]


def coordinate_unit(title: str) -> str:
    """The unit in a title such as `X [mm]` or `x_mm`. That of `x/c` is "chord"."""
    if re.search(r"(?i)(/|_over_)\s*c$", title):
        return "chord"
    return split_unit(title)[1] or "".join(re.findall(r"(?i)_(m|mm|in)$", title))
