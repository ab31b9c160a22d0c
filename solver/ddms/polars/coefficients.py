"""One polar, as a table against the angle of attack."""

from typing import NamedTuple, Self

import numpy as np

from ddms.compute.arrays import Floats

CLOSEST_ANGLES = 0.002  # deg; files would not tell closer ones apart
LEAST_PEAK = 0.05  # of the lift coefficient
PEAK_WIDTH = 4.0  # deg; a peak that the lift passes again within this is a ripple


class Coefficients(NamedTuple):
    """Angles are in degrees, and ascend. The moment is about the quarter chord, and positive nose up."""

    angles: Floats
    cl: Floats
    cd: Floats
    cm: Floats

    def at(self, angles: Floats) -> Self:
        return type(self)(angles, *(np.interp(angles, self.angles, column) for column in self[1:]))

    def rows(self, chosen: np.ndarray | slice) -> Self:
        return type(self)(*(column[chosen] for column in self))

    @property
    def zero_lift_angle(self) -> float:
        """The one nearest to 0, or else where the table's start would lead at a thin airfoil's slope."""
        rising = np.flatnonzero((self.cl[:-1] <= 0) & (self.cl[1:] > 0))
        if not len(rising):
            row = int(np.argmin(np.abs(self.angles)))
            return float(self.angles[row] - np.degrees(self.cl[row] / (2 * np.pi)))
        row = rising[np.argmin(np.abs(self.angles[rising]))]
        return float(np.interp(0, self.cl[row : row + 2], self.angles[row : row + 2]))

    @property
    def stall_row(self) -> int | None:
        """That of the first peak of positive lift; None if the lift never falls."""
        for row in np.flatnonzero((self.cl[:-1] > LEAST_PEAK) & (self.angles[:-1] > max(self.zero_lift_angle, 0))):
            ahead = self.cl[
                row + 1 : max(np.searchsorted(self.angles, self.angles[row] + PEAK_WIDTH, "right"), row + 2)
            ]
            if self.cl[row] >= ahead.max() and self.cl[row] > ahead.min():
                return int(row)
        return None


def summed(one: Coefficients, other: Coefficients) -> Coefficients:
    """At the angles of both."""
    angles = np.union1d(one.angles, other.angles)
    angles = angles[np.diff(angles, prepend=-np.inf) > CLOSEST_ANGLES]
    return Coefficients(angles, *(np.array(one.at(angles)) + np.array(other.at(angles)))[1:])


def blended(one: Coefficients, other: Coefficients, share: float) -> Coefficients:
    """From the first polar at a share of 0 to the second at 1."""
    if not share:
        return one
    return summed(
        *(Coefficients(own.angles, *(weight * np.array(own)[1:])) for own, weight in ((one, 1 - share), (other, share)))
    )


def stacked(*parts: Coefficients) -> Coefficients:
    return Coefficients(*map(np.concatenate, zip(*parts, strict=True)))
