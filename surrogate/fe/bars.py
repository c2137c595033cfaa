"""Reinforcing bars: elastic, perfectly plastic trusses between concrete nodes."""

import numpy as np
from numpy.typing import NDArray

from surrogate.fe import steel
from surrogate.fe.blocks import (
    LANES,
    Floats,
    Group,
    accumulate,
    gather,
    get,
    get3,
    new_scratch,
    pack,
    pointer,
    put,
    put3,
    scatter,
)
from surrogate.fe.jit import HALF, kernel
from surrogate.fe.vectors import clamp, dot, scale, sub

_DIRECTION = 0
_STIFFNESS = 3
_YIELD_FORCE = 4
_FORCE = 5
WORK = 6
F_Y_MPA = 500.0


def bar_group(
    nodes: NDArray[np.intp], coordinates_mm: NDArray[np.float64], area_mm2: NDArray[np.float64]
) -> tuple[Group, NDArray[np.float64]]:
    """The bars, and the stiffness bound of each along the three axes."""
    span = coordinates_mm[nodes[:, 1]] - coordinates_mm[nodes[:, 0]]
    length = np.linalg.norm(span, axis=1)
    direction = span / length[:, None]
    stiffness = steel.YOUNG_MPA * area_mm2 / length
    fields = {_DIRECTION: direction, _STIFFNESS: stiffness, _YIELD_FORCE: F_Y_MPA * area_mm2}
    bound = 2 * (stiffness * abs(direction).sum(axis=1))[:, None] * abs(direction)
    return pack(nodes, WORK + 1, fields), bound


@kernel
def bar_forces(group: Group, increment: Floats, force: Floats) -> None:
    scratch = new_scratch()
    for index in range(len(group.state)):
        block = pointer(group.state, index)
        gather(increment, group, index, 2, scratch)
        for lane in range(LANES):
            direction = get3(block, _DIRECTION, lane)
            extension = dot(sub(get3(scratch, 3, lane), get3(scratch, 0, lane)), direction)
            before = get(block, _FORCE, lane)
            limit = get(block, _YIELD_FORCE, lane)
            tension = clamp(before + get(block, _STIFFNESS, lane) * extension, -limit, limit)
            put(block, _FORCE, lane, tension)
            accumulate(block, WORK, lane, HALF * (before + tension) * extension)
            put3(scratch, 0, lane, scale(direction, -tension))
            put3(scratch, 3, lane, scale(direction, tension))
        scatter(force, group, index, 2, scratch)
