"""Airfoils and tracings: lists of x, y pairs in any of the usual layouts."""

import re
from pathlib import Path

import numpy as np

from ddms.compute.arrays import Floats
from ddms.errors import InputError
from ddms.files.text import COMMENT, read_text, to_number
from ddms.geometry.outline import arc_length, area, opened_along_chord, opened_at_tail

FEWEST_POINTS = 8
WIDEST_GAP = 0.25  # chords between the first and the last point
ELEMENT_MARK = [999.0, 999.0]


def read_airfoil(path: Path) -> Floats:
    """A section of unit chord, from the upper trailing edge round the nose to the lower."""
    points = read_curve(path)
    nose = points[np.argmin(points[:, 0])]
    if abs(nose[0]) > 0.02 * np.ptp(points[:, 0]):
        points = points - nose
    if np.ptp(points[:, 1]) > 2 * np.ptp(points[:, 0]):
        raise InputError(f"{path}: the section is far taller than it is long; put x in the first column.")
    return opened_at_tail(_as_loop(path, points / points[:, 0].max(), 1.0))


def read_elements(path: Path) -> list[Floats]:
    """The sections in a file, left where they lie, each from its upper trailing edge round to the lower."""
    loops = (_as_loop(path, points, float(np.ptp(points, axis=0).max())) for points in read_curves(path))
    return [opened_along_chord(loop) for loop in loops]


def _as_loop(path: Path, points: Floats, chord: float) -> Floats:
    import shapely

    if (gap := np.linalg.norm(points[0] - points[-1]) / chord) > WIDEST_GAP:
        raise InputError(f"{path}: the outline is open by {gap:.2f} chord; give both the upper and the lower side.")
    points = points[:-1] if gap < 1e-9 else points
    if abs(area(points)) < 1e-4 * chord**2 or not shapely.LinearRing(points).is_simple:
        cause = shapely.is_valid_reason(shapely.Polygon(points))
        raise InputError(f"{path}: the outline is flat or crosses itself ({cause}); list its points in order.")
    return points


def read_curve(path: Path) -> Floats:
    """The file's points as one curve, in the file's units."""
    first, *others = read_curves(path)
    if others:
        raise InputError(f"{path}: it holds {len(others) + 1} elements, parted by 999 999; give one of them.")
    return first


def read_curves(path: Path) -> list[Floats]:
    """The same for each element of a file in which, as for MSES, lines of 999 999 part them."""
    blocks: list[dict[int, list[float]]] = [{}]
    for line, row in _numeric_rows(path).items():
        if row == ELEMENT_MARK:
            blocks.append({})
        else:
            blocks[-1][line] = row
    return [_curve(path, _without_counts(path, block)) for block in [block for block in blocks if block] or [{}]]


def _curve(path: Path, rows: dict[int, list[float]]) -> Floats:
    widths = [len(row) for row in rows.values()]
    width = max(set(widths), key=widths.count, default=2)
    for line, row in rows.items():
        if len(row) != width or width not in (2, 3):
            raise InputError(f"{path}, line {line}: {len(row)} numbers where a point x, y should be.")
    points = np.array(list(rows.values())).reshape(-1, width)
    if width == 3 and len(points):
        flat = np.flatnonzero(np.ptp(points, axis=0) <= 1e-9 * np.ptp(points))
        if not len(flat):
            raise InputError(f"{path}: all three columns vary; give x, y only, with decimal points.")
        points = np.delete(points, flat[-1], axis=1)
    if len(np.unique(points, axis=0)) < FEWEST_POINTS or not np.ptp(points[:, 0]):
        raise InputError(f"{path}: found {len(points)} points; an outline needs {FEWEST_POINTS} or more x, y pairs.")
    points = _sides_joined(points)
    return points[np.diff(arc_length(points), prepend=-np.inf) > 1e-9 * np.ptp(points)]


def _numeric_rows(path: Path) -> dict[int, list[float]]:
    """Lines of words are titles and labels. One that is half numbers, among the points, is a damaged point."""
    rows: dict[int, list[float]] = {}
    in_points = False
    for line, text in enumerate(read_text(path).split("\n"), 1):
        words = _words(re.split(rf"{COMMENT}|(?<!/0)(?<![A-Z])!|//|%", text)[0])
        numbers = [number for number in map(to_number, words) if number is not None]
        is_whole = len(numbers) == len(words)
        is_lone = len(words) == 1 and numbers and not numbers[0].is_integer()
        if in_points and numbers and (is_lone or not is_whole) and len(words) <= 2 * len(numbers):
            raise InputError(f"{path}, line {line}: '{text.strip()[:60]}' is not a pair of numbers.")
        if numbers and is_whole:
            rows[line] = numbers
        is_header = len(words) > 1 and not numbers and words[0].lower().startswith("x")
        in_points = in_points or is_header or (is_whole and len(numbers) > 1)
    return rows


def _words(text: str) -> list[str]:
    text = re.sub(r'"\s*,|,\s*"', ";", text).replace('"', " ").strip()
    spaced = text.split()
    decimal_commas = len(spaced) > 1 and all(to_number(word) is not None and word[-1] != "," for word in spaced)
    if decimal_commas or re.search(r"[;|]", text):
        return re.sub(r"[;|]", " ", text).split()
    return re.sub(r"(?<=\d)(?=-[\d.])", " ", text.replace(",", " ")).split()  # Fortran runs columns together


def _without_counts(path: Path, rows: dict[int, list[float]]) -> dict[int, list[float]]:
    """Drop point counts, a title that is a number, and MSES's line of domain bounds."""
    pairs = {line: row for line, row in rows.items() if len(row) > 1}
    if len(pairs) < FEWEST_POINTS:
        return pairs
    singles = [line for line, row in rows.items() if len(row) == 1 and line > min(pairs)]
    for line in singles:
        if rows[line][0] != sum(later > line for later in pairs):
            raise InputError(f"{path}, line {line}: one number where a point x, y should be.")
    line, first = next(iter(pairs.items()))
    rest = {later: row for later, row in pairs.items() if later != line}
    if len(first) == 4 != len(rows[max(pairs)]):
        return rest
    if len(first) == 2 and all(count.is_integer() and count > 1 for count in first):
        if sum(first) - len(rest) in (0, 1):
            return rest
        if min(first) > 2 * max(abs(row[1]) for row in rest.values()):
            raise InputError(f"{path}, line {line}: announces {sum(first):g} points, but {len(rest)} follow.")
    return pairs


def _sides_joined(points: Floats) -> Floats:
    """Where both sides run the same way, as in Lednicer's layout, turn the first one round."""
    cut = int(np.argmax(np.abs(np.diff(points[:, 0])))) + 1
    first, second = points[:cut], points[cut:]
    reach = 0.5 * np.ptp(points[:, 0])
    runs = first[-1, 0] - first[0, 0], second[-1, 0] - second[0, 0]
    if min(runs) > reach:
        return np.vstack([first[::-1], second])
    return np.vstack([first, second[::-1]]) if max(runs) < -reach else points
