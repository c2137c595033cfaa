"""Where the grid's lines lie along one axis: close together at a stud, and further apart away from it."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.inputs.connection import SOLID
from surrogate.inputs.design import OneDesign

CLEARANCE_MM = 1.5  # the thinnest concrete that is meshed beside a collar or a head

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Stud:
    """A stud's mesh in plan: the shank, and a ring that is steel in the collar and the head, else concrete."""

    radius_mm: float
    ring_mm: Array  # the ring's outer radius, at each level
    across: int  # elements across the shank
    around: int  # elements through the ring

    @property
    def room_mm(self) -> Array:
        """How near to the stud's axis a wall may come, at each level."""
        return self.ring_mm + CLEARANCE_MM


class Lines(NamedTuple):
    at_mm: Array  # (line, level)
    centres: list[int]  # the line through each stud
    walls: list[int]


def levels(c: OneDesign, collar_mm: float, head_mm: float, refinement: float) -> Array:
    """Heights above the flange. They include the collar's top, the deck's crest and both faces of the head."""
    keys = {0.0, collar_mm, max(c.h_sc_mm, c.h_p_mm + CLEARANCE_MM)}
    if c.slab != SOLID:
        keys.add(c.h_p_mm)
    for height in (head_mm, c.slab_depth_mm):
        if min(abs(height - key) for key in keys) >= CLEARANCE_MM:
            keys.add(height)
    found = [0.0]
    for low, high in pairwise(sorted(keys)):
        z = np.linspace(low, high, 50)
        size_mm = 0.16 * (c.d_mm + np.maximum(z - collar_mm, 0))
        size_mm = np.minimum(size_mm, max(0.5 * c.d_mm, c.h_sc_mm / 10))
        size_mm += np.maximum(z - c.h_sc_mm, 0) + 0.5 * c.d_mm * (z > c.h_sc_mm)
        found.extend(low + (high - low) * _divide(high - low, size_mm, refinement))
    return np.array(found)


def between_walls(
    walls: list[Array], centres: list[float], stud: Stud, growth: float, refinement: float
) -> Lines:
    """Lines along x or y. Elements grow by ``growth`` times their distance from the nearest stud."""
    shank = np.linspace(-1, 1, stud.across + 1)[:, None] * np.full_like(stud.ring_mm, stud.radius_mm)
    ring = np.linspace(shank[-1], stud.ring_mm, stud.around + 1)[1:]
    through_stud = np.concatenate([-ring[::-1], shank, ring])
    middle = len(through_stud) // 2
    at_walls = [wall[None] for wall in walls]
    at_studs = [centre + through_stud for centre in centres]
    if centres[0] == walls[0][0]:  # the plane of symmetry cuts this stud in half
        at_walls = at_walls[1:]
        at_studs[0] = at_studs[0][middle:]
    fixed = [(stretch, False) for stretch in at_walls] + [(stretch, True) for stretch in at_studs]

    lines: list[Array] = []
    centre_lines = []
    wall_lines = []
    for stretch, is_stud in sorted(fixed, key=lambda item: item[0][0, 0]):
        if lines:
            lines.extend(_graded(lines[-1], stretch[0], centres, stud, growth, refinement))
        lines.extend(stretch)
        if is_stud:
            centre_lines.append(len(lines) - 1 - middle)
        else:
            wall_lines.append(len(lines) - 1)
    return Lines(np.array(lines), centre_lines, wall_lines)


def _graded(
    low: Array, high: Array, centres: list[float], stud: Stud, growth: float, refinement: float
) -> list[Array]:
    """The lines strictly between two others."""
    level = len(low) // 3
    distance_mm = abs(np.linspace(low[level], high[level], 50)[:, None] - np.array(centres)).min(axis=1)
    size_mm = 0.6 * stud.radius_mm + growth * np.maximum(distance_mm - stud.ring_mm[0], 0)
    return [
        low + (high - low) * share for share in _divide(high[level] - low[level], size_mm, refinement)[:-1]
    ]


def _divide(length_mm: float, size_mm: Array, refinement: float) -> Array:
    """Shares of a length at which elements end. ``size_mm`` samples their wanted size evenly along it."""
    elements = np.concatenate([[0], np.cumsum(1 / size_mm)]) * length_mm / len(size_mm)
    count = max(round(elements[-1] * refinement), 1)
    return np.interp(np.linspace(0, elements[-1], count + 1), elements, np.linspace(0, 1, len(elements)))[1:]
