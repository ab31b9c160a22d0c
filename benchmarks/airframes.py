"""Aircraft of random size and layout, as CAD exports them: closed parts that pass through each other.

x runs downstream, y up and z along the span.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ddms.compute.arrays import Floats, Ints

Solid = tuple[Floats, Ints]


class Airframe(NamedTuple):
    parts: dict[str, list[Solid]]
    fan_area: float = 0.0
    """Of the part called fan-face, m^2."""


def skin_over(rings: Floats, is_torus: bool = False) -> Solid:
    """Triangles between (rings, points, 3), with a fan on each end."""
    index = np.arange(rings[..., 0].size).reshape(rings.shape[:2])
    a, d = (index, np.roll(index, -1, axis=0)) if is_torus else (index[:-1], index[1:])
    b, c = np.roll(a, -1, axis=1), np.roll(d, -1, axis=1)
    points, cells = [rings.reshape(-1, 3)], [np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)]
    for number, end in enumerate(() if is_torus else (0, -1)):
        points.append(rings[end].mean(axis=0, keepdims=True))
        cells.append(
            np.column_stack([index[end], np.roll(index[end], -1), np.full(rings.shape[1], index.size + number)])
        )
    return np.vstack(points), np.vstack(cells)


def naca_section(thickness: float, camber: float = 0.0, points: int = 36) -> Floats:
    """In chords, from a sharp trailing edge over the upper side and back."""
    angles = np.linspace(0, 2 * np.pi, points, endpoint=False)
    x = (1 + np.cos(angles)) / 2
    half = 5 * thickness * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4)
    return np.column_stack([x, 4 * camber * x * (1 - x) + np.sign(np.sin(angles)) * half])


def lifting_surface(section: Floats, noses: Floats, chords: Floats, between: int = 4) -> Solid:
    """Sections at the `noses`, square to the line through them, and further ones between."""
    stations = np.linspace(0, len(noses) - 1, between * (len(noses) - 1) + 1)
    *nose, chord = (np.interp(stations, np.arange(len(noses)), values) for values in (*np.transpose(noses), chords))
    ups = np.column_stack([0 * stations, np.gradient(nose[2]), -np.gradient(nose[1])])
    ups /= np.linalg.norm(ups, axis=1, keepdims=True)
    offsets = section[:, :1] * [1, 0, 0] + section[:, 1:] * ups[:, None]
    return skin_over(np.column_stack(nose)[:, None] + chord[:, None, None] * offsets)


def revolved(profile: Floats, origin: Floats, around: int = 24, is_torus: bool = False) -> Solid:
    """A profile of rows (x, radius), turned about a line along x."""
    angles = np.linspace(0, 2 * np.pi, around, endpoint=False)
    spokes = np.column_stack([0 * angles, np.cos(angles), np.sin(angles)])
    return skin_over(origin + profile[:, None, :1] * [1, 0, 0] + profile[:, None, 1:] * spokes, is_torus)


def fuselage(length: float, radius: float, nose: float, tail: float) -> Solid:
    """An ellipsoidal nose, a tube and a tail cone. `nose` and `tail` are their lengths."""
    angles, aft = np.linspace(0.08, np.pi / 2, 10), np.linspace(0, 1, 8)
    x = np.concatenate(
        [nose * (1 - np.cos(angles)), np.linspace(nose, length - tail, 8)[1:-1], length - tail * (1 - aft)]
    )
    return revolved(np.column_stack([x, radius * np.concatenate([np.sin(angles), np.ones(6), 1 - 0.8 * aft**1.5])]), 0)


def probe(tip: Floats, diameter: float, length: float) -> Solid:
    angles = np.linspace(0.15, np.pi / 2, 6)
    x = np.append(diameter / 2 * (1 - np.cos(angles)), np.linspace(0, length, 5)[1:])
    return revolved(np.column_stack([x, diameter / 2 * np.append(np.sin(angles), np.ones(4))]), tip, around=12)


def nacelle(lip: Floats, radius: float, has_fan: bool) -> tuple[Solid, Solid | None]:
    """A ring that the air flows through; or one that a fan's face and a tail cone close, and that face."""
    section = naca_section(0.1, points=28) * 3 * radius + [0, radius]
    if not has_fan:
        return revolved(section, lip, is_torus=True), None
    cowl = section[:20][::-1]
    points, cells = revolved(np.vstack([cowl, [3.6 * radius, 0.5 * radius], [4.4 * radius, 0.03 * radius]]), lip)
    is_fan = (cells == len(points) - 2).any(axis=1)
    return (points, cells[~is_fan]), (points, cells[is_fan])


def both_sides(solid: Solid) -> list[Solid]:
    return [solid, (solid[0] * [1, 1, -1], solid[1][:, ::-1])]


def whole_span(half_noses: list[list[float]], half_chords: list[float]) -> tuple[Floats, Floats]:
    """The noses and chords of both halves, from those of one that begin on the plane of symmetry."""
    noses = np.array(half_noses)
    return np.vstack([noses[:0:-1] * [1, 1, -1], noses]), np.array(half_chords[:0:-1] + half_chords)


def random_airframe(seed: int, lengths: tuple[float, float] = (2.5, 35.0)) -> Airframe:
    """From a drone to an airliner. Its probes may be a thousandth of its length."""
    random = np.random.default_rng(seed)
    between = random.uniform
    length = np.exp(between(*np.log(lengths)))
    radius, half_span = length * between(0.05, 0.08), length * between(0.42, 0.62)
    chord, taper = half_span * between(0.24, 0.36), between(0.35, 0.9)
    sweep, dihedral = np.tan(np.radians([between(0, 30), between(0, 6)]))
    root = np.array([length * between(0.26, 0.36), radius * between(-0.55, 0.55), 0])
    parts = {"fuselage": [fuselage(length, radius, radius * between(1.5, 3), length * between(0.25, 0.35))]}

    def on_wing(share: float) -> tuple[Floats, float]:
        return root + share * half_span * np.array([sweep, dihedral, 1]), chord * (1 + share * (taper - 1))

    noses, chords = map(list, zip(*map(on_wing, (0, 0.5, 1)), strict=True))
    if random.random() < 0.3:
        noses.append(noses[-1] + chords[-1] * np.array([0.5, 0.8, 0.45]))
        chords.append(0.5 * chords[-1])
    parts["wing"] = [lifting_surface(naca_section(between(0.1, 0.16), between(0, 0.03)), *whole_span(noses, chords))]

    fin_chord, fin_height, thin = length * between(0.11, 0.15), radius + length * between(0.1, 0.15), naca_section(0.1)
    fin = np.array([[0.96 * length - fin_chord, 0, 0], [0.96 * length - between(0.2, 0.7) * fin_chord, fin_height, 0]])
    parts["fin"] = [lifting_surface(thin, fin, np.array([1, 0.7]) * fin_chord)]
    is_t_tail, tail_span = random.random() < 0.3, half_span * between(0.28, 0.4)
    tail_root = fin[0] + (0.85 * (fin[1] - fin[0]) if is_t_tail else 0) + [0.06 * fin_chord, 0, 0]
    tail_noses = [tail_root, tail_root + tail_span * np.array([sweep + 0.1, between(0, 0.1), 1])]
    tail_chords = list(np.array([0.62, 0.4]) * fin_chord * (1 if is_t_tail else 1.3))
    parts["tailplane"] = [lifting_surface(thin, *whole_span(tail_noses, tail_chords))]

    (nose, local_chord), duct = on_wing(between(0.33, 0.45)), radius * between(0.3, 0.5)
    lip = nose - [between(1.2, 2.2) * duct, between(1.4, 1.7) * duct + 0.06 * local_chord, 0]
    cowl, fan = nacelle(lip, duct, has_fan=random.random() < 0.5)
    pylon_noses = np.array([lip + np.array([0.8, 1, 0]) * duct, nose + np.array([0.15, 0.01, 0]) * local_chord])
    pylon = lifting_surface(naca_section(0.12, points=24), pylon_noses, np.array([1.2 * duct, 0.4 * local_chord]), 3)
    parts |= {"nacelles": both_sides(cowl), "pylons": both_sides(pylon)} | (
        {"fan-face": both_sides(fan)} if fan else {}
    )

    diameter = max(length * np.exp(between(np.log(1e-3), np.log(4e-3))), 0.008)
    (nose, local_chord), reach = on_wing(between(0.6, 0.9)), diameter * between(10, 20)
    parts["probes"] = both_sides(probe(nose - [reach, 0, 0], diameter, reach + 0.15 * local_chord))
    if random.random() < 0.5:
        parts["boom"] = [probe(np.array([-2 * radius, 0, 0]), 2 * diameter, 2.5 * radius)]
    return Airframe(parts, 2 * np.pi * (0.85 * duct) ** 2 if fan else 0.0)


def write_obj(path: Path, parts: dict[str, list[Solid]]) -> Path:
    lines, count = [], 1
    for name, solids in parts.items():
        lines.append(f"g {name}")
        for points, cells in solids:
            lines += ["v {:.9g} {:.9g} {:.9g}".format(*point) for point in points]
            lines += ["f {} {} {}".format(*cell) for cell in cells + count]
            count += len(points)
    path.write_text("\n".join(lines) + "\n")
    return path


def rime_case(folder: Path, airframe: Airframe, angle: float) -> dict[str, Any]:
    """Two minutes of cold rime, which would be 4.2 mm of solid ice if every drop froze where it hit."""
    air: dict[str, Any] = {"speed": 80, "temperature": 253.15, "angle_of_attack": angle}
    if airframe.fan_area:
        air["inlet"] = [{"marker": "fan-face", "mass_flow": 1.39 * 95 * airframe.fan_area}]
    return {
        "geometry": {"mesh": str(write_obj(folder / "aircraft.obj", airframe.parts)), "mesh_unit": "m"},
        "air": air,
        "cloud": {"lwc": 4e-4, "mvd": 2e-5},
        "run": {"duration": 120},
    }
