"""Penalty contact with Coulomb friction between pairs of nodes.

The normal points from a pair's first node to its second. On the stud it turns with the surface, and
follows the concrete node as that slides round the shank.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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
from surrogate.fe.jit import HALF, ONE, ZERO, f32, inline, kernel
from surrogate.fe.vectors import Vec, add, add_scaled, cross, dot, scale, sub

# The first three fields are vectors.
NORMAL = 0
_SEPARATION = 3
FRICTION_FORCE = 6
_PRESSURE_FORCE, _STIFFNESS, _FRICTION, _GAP, WORK = range(9, 14)


class Pairs(NamedTuple):
    nodes: NDArray[np.intp]  # (pair, 2)
    area_mm2: NDArray[np.float64]  # (pair, 3): tributary area along the normal
    gap_mm: NDArray[np.float64]
    friction: NDArray[np.float64]


class TurningFaces(NamedTuple):
    """Faces whose current shape gives the normals of the first pairs of the group."""

    nodes: NDArray[np.intp]  # (face, 4), anticlockwise about the normal
    pairs: NDArray[np.intp]  # (face, 4)
    radius_mm: Floats  # (pair,): of the stud there, or 0 on a flat
    normal_sums: Floats  # (pair, 3): work space


def contact_group(pairs: Pairs, penalty_mpa_per_mm: float) -> tuple[Group, NDArray[np.float64]]:
    """The pairs, and the stiffness bound of each."""
    area = np.linalg.norm(pairs.area_mm2, axis=1)
    normal = pairs.area_mm2 / area[:, None]
    stiffness = penalty_mpa_per_mm * area
    fields = {NORMAL: normal, _GAP: pairs.gap_mm, _STIFFNESS: stiffness, _FRICTION: pairs.friction}
    return pack(pairs.nodes, WORK + 1, fields), 2 * stiffness[:, None]


@kernel
def contact_forces(group: Group, increment: Floats, force: Floats) -> None:
    scratch = new_scratch()
    for index in range(len(group.state)):
        block = pointer(group.state, index)
        gather(increment, group, index, 2, scratch)
        for lane in range(LANES):
            move = sub(get3(scratch, 3, lane), get3(scratch, 0, lane))
            normal = get3(block, NORMAL, lane)
            stiffness = get(block, _STIFFNESS, lane)
            separation = add(get3(block, _SEPARATION, lane), move)
            pressure = stiffness * max(-dot(separation, normal) - get(block, _GAP, lane), ZERO)
            before = get3(block, FRICTION_FORCE, lane)
            sticking = add_scaled(before, move, stiffness)
            sticking = add_scaled(sticking, normal, -dot(sticking, normal))
            share = get(block, _FRICTION, lane) * pressure / math.sqrt(dot(sticking, sticking) + f32(1e-8))
            friction = scale(sticking, min(share, ONE))
            total = add_scaled(friction, normal, -pressure)
            total_before = add_scaled(before, normal, -get(block, _PRESSURE_FORCE, lane))
            accumulate(block, WORK, lane, HALF * dot(add(total_before, total), move))
            put3(block, _SEPARATION, lane, separation)
            put3(block, FRICTION_FORCE, lane, friction)
            put(block, _PRESSURE_FORCE, lane, pressure)
            put3(scratch, 0, lane, scale(total, -ONE))
            put3(scratch, 3, lane, total)
        scatter(force, group, index, 2, scratch)


@inline
def _row(values: Floats, row: int) -> Vec:
    return values[row, 0], values[row, 1], values[row, 2]


@inline
def _unit(a: Vec) -> Vec:
    return scale(a, ONE / math.sqrt(dot(a, a) + f32(1e-8)))


@kernel
def turn_normals(group: Group, faces: TurningFaces, coordinates: Floats, displacement: Floats) -> None:
    sums = faces.normal_sums
    sums[:] = 0
    for face in range(len(faces.nodes)):
        a = faces.nodes[face, 0]
        b = faces.nodes[face, 1]
        c = faces.nodes[face, 2]
        d = faces.nodes[face, 3]
        rising = add(
            sub(_row(coordinates, c), _row(coordinates, a)), sub(_row(displacement, c), _row(displacement, a))
        )
        falling = add(
            sub(_row(coordinates, d), _row(coordinates, b)), sub(_row(displacement, d), _row(displacement, b))
        )
        area = cross(rising, falling)
        for corner in range(4):
            for axis in range(3):
                sums[faces.pairs[face, corner], axis] += area[axis]
    for pair in range(len(sums)):
        block = pointer(group.state, pair // LANES)
        lane = pair % LANES
        radius = faces.radius_mm[pair]
        normal = surface = _unit(_row(sums, pair))
        if radius > 0:
            separation = get3(block, _SEPARATION, lane)
            around = _unit(cross((ZERO, ZERO, ONE), surface))
            normal = _unit(
                add_scaled(scale(surface, radius + dot(separation, surface)), around, dot(separation, around))
            )
            put(block, _GAP, lane, radius * (dot(surface, normal) - ONE))
        put3(block, NORMAL, lane, normal)
