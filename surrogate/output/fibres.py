"""A load-slip curve as a bundle of fibres side by side, since a hysteretic material takes only three points.

Each fibre rises to its force, holds it, and then fails or holds on. Fibres that yield one after another make the
rising branch, and fibres that fail one after another make the falling branch. So each branch cuts the peak force
into slices, and a fibre is what lies between two neighbouring cuts of either kind.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_MOST_CORNERS = 20  # on each branch
MOST_FIBRES = 50
# These four are shares of the peak force.
_CLOSE_ENOUGH = 0.003
_LEAST_FORCE = 0.001
_TAIL_RISE = 0.01
_SLIVER = 1e-6
_TAIL_OVER_LAST_SLIP = 10
# A tiny share of a fibre's force: Hysteretic needs its second segment to rise, and its last force to be above zero.
_HAIR = 1e-4


class Curve(NamedTuple):
    """Points in rising slip, in any units."""

    slip: NDArray[np.float64]
    force: NDArray[np.float64]

    def at(self, slip: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.interp(slip, np.append(0, self.slip), np.append(0, self.force))

    def only(self, places: list[int]) -> "Curve":
        return Curve(self.slip[places], self.force[places])


def fibres(curve: Curve) -> list[Curve]:
    """Three-point curves that add up to ``curve``, which is given without its origin.

    A dip before the peak is bridged, and a second rise after it is cut off. Once the force has settled it rises
    very slightly, so that a model's stiffness is never zero.
    """
    peak = int(curve.force.argmax())
    peak_force = curve.force[peak]
    rising = _concave(Curve(np.append(0, curve.slip[: peak + 1]), np.append(0, curve.force[: peak + 1])))
    rising = _outline(rising)
    never_rising = np.minimum.accumulate(np.maximum(curve.force[peak:], _LEAST_FORCE * peak_force))
    falling = _outline(Curve(curve.slip[peak:], never_rising))

    # A fibre that yields at a corner takes its stiffness, force over slip, out of the slope.
    slopes = np.diff(rising.force) / np.diff(rising.slip)
    yield_slips = rising.slip[1:]
    yield_cuts = np.cumsum(-np.diff(slopes, append=0) * yield_slips)
    last_force = falling.force[-1]
    settled_slip = falling.slip[falling.force.argmin()]
    tail_slip = _TAIL_OVER_LAST_SLIP * curve.slip[-1]

    bundle = []
    for low, high in pairwise(np.unique([0, *yield_cuts, *falling.force])):
        force = high - low
        if force < _SLIVER * peak_force:
            continue
        middle = (low + high) / 2
        yield_slip = yield_slips[np.searchsorted(yield_cuts, middle)]
        if middle < last_force:
            tail_force = force * (1 + _TAIL_RISE * peak_force / last_force)
            bundle.append(_fibre(force, yield_slip, settled_slip, tail_slip, tail_force))
        else:
            # The fibres of one falling segment fail together, over all of it.
            end = int(np.argmax(falling.force < middle))
            bundle.append(_fibre(force, yield_slip, falling.slip[end - 1], falling.slip[end], _HAIR * force))
    return bundle


def misfit(bundle: list[Curve], curve: Curve) -> float:
    """The most by which the fibres together miss a point of ``curve``, as a share of its peak."""
    return float(
        np.abs(sum(fibre.at(curve.slip) for fibre in bundle) - curve.force).max() / curve.force.max()
    )


def _fibre(force: float, yield_slip: float, held_slip: float, end_slip: float, end_force: float) -> Curve:
    if held_slip == yield_slip:
        return Curve(
            np.array([yield_slip / 2, yield_slip, end_slip]), np.array([force / 2, force, end_force])
        )
    return Curve(
        np.array([yield_slip, held_slip, end_slip]), np.array([force * (1 - _HAIR), force, end_force])
    )


def _concave(branch: Curve) -> Curve:
    """The upper convex hull of a branch: the points that a string drawn taut over it would touch."""
    places = [0]
    while (last := places[-1]) < len(branch.slip) - 1:
        slopes = (branch.force[last + 1 :] - branch.force[last]) / (
            branch.slip[last + 1 :] - branch.slip[last]
        )
        places.append(last + 1 + int(slopes.argmax()))
    return branch.only(places)


def _outline(branch: Curve) -> Curve:
    """The branch's ends and its corners: each in turn is the point farthest from the line through those before."""
    places = sorted({0, len(branch.slip) - 1})
    for _ in range(_MOST_CORNERS):
        error = np.abs(np.interp(branch.slip, *branch.only(places)) - branch.force)
        if error.max() <= _CLOSE_ENOUGH * branch.force.max():
            break
        places = sorted([*places, int(error.argmax())])
    return branch.only(places)
