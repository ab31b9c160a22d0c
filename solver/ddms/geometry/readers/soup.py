"""What a mesh file holds, before any sense is made of it."""

from dataclasses import dataclass, field

from ddms.compute.arrays import Floats, Ints

SOLID_FACES = {
    "tetra": ((0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)),
    "pyramid": ((0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)),
    "wedge": ((0, 1, 2), (3, 5, 4), (0, 3, 4, 1), (1, 4, 5, 2), (2, 5, 3, 0)),
    "hexahedron": ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)),
}
# VTK's numbers for cell types, which SU2 shares.
VTK_KINDS = {3: "line", 4: "line", 5: "polygon", 7: "polygon", 9: "polygon"} | {
    10: "tetra",
    12: "hexahedron",
    13: "wedge",
    14: "pyramid",
}


@dataclass(frozen=True)
class Piece:
    """Cells of one kind and size: "line", "polygon" or a key of SOLID_FACES."""

    kind: str
    cells: Ints
    marker: str = ""
    data: dict[str, Floats] = field(default_factory=dict)

    @property
    def dimension(self) -> int:
        return {"line": 1, "polygon": 2}.get(self.kind, 3)


@dataclass(frozen=True)
class Soup:
    points: Floats
    pieces: list[Piece]
    data: dict[str, Floats] = field(default_factory=dict)
    """Fields at the points."""
