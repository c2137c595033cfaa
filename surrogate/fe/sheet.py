"""The deck: membrane triangles that yield and tear, joined by hinges that bend and yield.

Both follow the deformed shape, so the sheet can buckle. It is incompressible in plane stress, which
makes the radial return exact.
"""

import math
from typing import NamedTuple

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
from surrogate.fe.jit import HALF, ONE, THIRD, ZERO, f32, inline, kernel
from surrogate.fe.vectors import Vec, add, add_scaled, clamp, cross, dot, scale, sub

# Triangles: current base vectors of two material axes, the map from edges to them, stress xx yy xy.
AXES = 0
EDGE_MAP = 6
STRESS = 9
VOLUME = 12
SIZE = 13
STRETCH = 14
WORK = 15
# Hinges: the shared edge and the two wing tips, from the edge's first node.
_ARMS = 0
_LEAST_AREA_SQUARED = 9
_STIFFNESS = 11
_PLASTIC_MOMENT = 12
_MOMENT = 13
HINGE_WORK = 14

_PLATE_MPA = f32(steel.YOUNG_MPA / 0.75)
_STRETCH_MARGIN = 3.0
_LEAST_TEAR_BAND_MM = 4.0  # bounds the stretch of a very small triangle
_LEAST_AREA_SHARE = 0.5
_TENSION_DAMAGE = f32(2.0)


class Sheet(NamedTuple):
    f_y_mpa: float
    tear_mm: float  # plastic strain times element size at which no stress is left


def membrane_group(
    nodes: NDArray[np.intp],
    coordinates_mm: NDArray[np.float64],
    t_mm: NDArray[np.float64] | float,
    band_mm: NDArray[np.float64] | float = math.nan,
) -> tuple[Group, NDArray[np.float64]]:
    """The triangles, and the stiffness bound of each. A tear spreads over ``band_mm``; by default, their size."""
    first, second = (coordinates_mm[nodes[:, i]] - coordinates_mm[nodes[:, 0]] for i in (1, 2))
    base = np.linalg.norm(first, axis=1)
    along = first / base[:, None]
    run = (second * along).sum(axis=1)
    rise = second - run[:, None] * along
    height = np.linalg.norm(rise, axis=1)
    edge_map = np.stack([1 / base, -run / (base * height), 1 / height], axis=1)
    volume = t_mm * base * height / 2
    fields = {AXES: np.hstack([along, rise / height[:, None]]), EDGE_MAP: edge_map, VOLUME: volume}
    gradient_squares = 2 * ((edge_map**2).sum(axis=1) + edge_map[:, 1] * edge_map[:, 2])
    bound = _STRETCH_MARGIN * _PLATE_MPA * volume * gradient_squares
    size_mm = np.where(np.isnan(band_mm), np.maximum(np.sqrt(base * height), _LEAST_TEAR_BAND_MM), band_mm)
    return pack(nodes, WORK + 1, {**fields, SIZE: size_mm}), bound[:, None]


def hinge_group(
    triangles: NDArray[np.intp], coordinates_mm: NDArray[np.float64], t_mm: float, f_y_mpa: float
) -> tuple[Group, NDArray[np.float64]]:
    """A hinge on every edge that two triangles share, and the stiffness bound of each."""
    sides = np.concatenate([np.roll(triangles, turn, axis=1) for turn in range(3)])
    sides[:, :2].sort(axis=1)
    sides = sides[np.lexsort((sides[:, 1], sides[:, 0]))]
    shared = np.flatnonzero((sides[1:, :2] == sides[:-1, :2]).all(axis=1))
    nodes = np.column_stack([sides[shared], sides[shared + 1, 2]])
    arms = coordinates_mm[nodes[:, 1:]] - coordinates_mm[nodes[:, :1]]
    length = np.linalg.norm(arms[:, 0], axis=1)
    areas = np.linalg.norm(np.cross(arms[:, :1], arms[:, 1:]), axis=2)
    stiffness = _PLATE_MPA * t_mm**3 / 12 * 2 * length**2 / areas.sum(axis=1)
    fields = {
        _ARMS: arms,
        _LEAST_AREA_SQUARED: (_LEAST_AREA_SHARE * areas) ** 2,
        _STIFFNESS: stiffness,
        _PLASTIC_MOMENT: f_y_mpa * t_mm**2 / 4 * length,
    }
    reach = np.linalg.norm(arms, axis=2).max(axis=1)
    bound = 2 * stiffness * ((reach[:, None] / (_LEAST_AREA_SHARE * areas)) ** 2).sum(axis=1)
    return pack(nodes, HINGE_WORK + 1, fields), bound[:, None]


@inline
def update(m: Sheet, stress: Vec, strain: Vec) -> tuple[Vec, float]:
    """From a plane strain increment (xx, yy, engineering xy) to the stress and the damaging plastic strain."""
    change = strain[0] + HALF * strain[1], strain[1] + HALF * strain[0], f32(0.25) * strain[2]
    xx, yy, xy = add_scaled(stress, change, _PLATE_MPA)
    mises = math.sqrt(xx * xx - xx * yy + yy * yy + f32(3) * xy * xy + f32(1e-8))
    flow = max(mises - m.f_y_mpa, ZERO) / f32(steel.YOUNG_MPA)
    return scale((xx, yy, xy), min(m.f_y_mpa / mises, ONE)), flow * steel.void_growth(
        THIRD * (xx + yy) / mises, _TENSION_DAMAGE
    )


@kernel
def membrane_forces(group: Group, material: Sheet, increment: Floats, force: Floats) -> None:
    scratch = new_scratch()
    for index in range(len(group.state)):
        block = pointer(group.state, index)
        gather(increment, group, index, 3, scratch)
        for lane in range(LANES):
            origin = get3(scratch, 0, lane)
            edge_map = get3(block, EDGE_MAP, lane)
            first = sub(get3(scratch, 3, lane), origin)
            second = sub(get3(scratch, 6, lane), origin)
            move_x = scale(first, edge_map[0])
            move_y = add_scaled(scale(first, edge_map[1]), second, edge_map[2])
            axis_x = add_scaled(get3(block, AXES, lane), move_x, HALF)
            axis_y = add_scaled(get3(block, AXES + 3, lane), move_y, HALF)
            strain = dot(axis_x, move_x), dot(axis_y, move_y), dot(axis_x, move_y) + dot(axis_y, move_x)
            axis_x = add_scaled(axis_x, move_x, HALF)
            axis_y = add_scaled(axis_y, move_y, HALF)
            put3(block, AXES, lane, axis_x)
            put3(block, AXES + 3, lane, axis_y)
            before = get3(block, STRESS, lane)
            stress, damaging = update(material, before, strain)
            put3(block, STRESS, lane, stress)
            accumulate(block, STRETCH, lane, damaging * get(block, SIZE, lane))
            volume = get(block, VOLUME, lane) * steel.intact_share(
                get(block, STRETCH, lane), material.tear_mm
            )
            accumulate(block, WORK, lane, HALF * volume * dot(add(before, stress), strain))
            xx, yy, xy = scale(stress, volume)
            pull_x = add_scaled(scale(axis_x, xx), axis_y, xy)
            pull_y = add_scaled(scale(axis_y, yy), axis_x, xy)
            on_first = add_scaled(scale(pull_x, edge_map[0]), pull_y, edge_map[1])
            on_second = scale(pull_y, edge_map[2])
            put3(scratch, 0, lane, scale(add(on_first, on_second), -ONE))
            put3(scratch, 3, lane, on_first)
            put3(scratch, 6, lane, on_second)
        scatter(force, group, index, 3, scratch)


@kernel
def hinge_forces(group: Group, increment: Floats, force: Floats) -> None:
    scratch = new_scratch()
    for index in range(len(group.state)):
        block = pointer(group.state, index)
        gather(increment, group, index, 4, scratch)
        for lane in range(LANES):
            origin = get3(scratch, 0, lane)
            move_edge = sub(get3(scratch, 3, lane), origin)
            move_a = sub(get3(scratch, 6, lane), origin)
            move_b = sub(get3(scratch, 9, lane), origin)
            edge = add(get3(block, _ARMS, lane), move_edge)
            tip_a = add(get3(block, _ARMS + 3, lane), move_a)
            tip_b = add(get3(block, _ARMS + 6, lane), move_b)
            put3(block, _ARMS, lane, edge)
            put3(block, _ARMS + 3, lane, tip_a)
            put3(block, _ARMS + 6, lane, tip_b)
            length_squared = dot(edge, edge) + f32(1e-6)
            length = math.sqrt(length_squared)
            normal_a = cross(edge, tip_a)
            normal_b = cross(tip_b, edge)
            # The gradient of the fold angle. The floor on the areas keeps a crumpled triangle from blowing it up.
            by_a = scale(
                normal_a, length / max(dot(normal_a, normal_a), get(block, _LEAST_AREA_SQUARED, lane))
            )
            by_b = scale(
                normal_b, length / max(dot(normal_b, normal_b), get(block, _LEAST_AREA_SQUARED + 1, lane))
            )
            by_edge = scale(
                add_scaled(scale(by_a, dot(tip_a, edge)), by_b, dot(tip_b, edge)), -ONE / length_squared
            )
            fold = dot(by_a, move_a) + dot(by_b, move_b) + dot(by_edge, move_edge)
            before = get(block, _MOMENT, lane)
            limit = get(block, _PLASTIC_MOMENT, lane)
            moment = clamp(before + get(block, _STIFFNESS, lane) * fold, -limit, limit)
            put(block, _MOMENT, lane, moment)
            accumulate(block, HINGE_WORK, lane, HALF * (before + moment) * fold)
            put3(scratch, 0, lane, scale(add(add(by_a, by_b), by_edge), -moment))
            put3(scratch, 3, lane, scale(by_edge, moment))
            put3(scratch, 6, lane, scale(by_a, moment))
            put3(scratch, 9, lane, scale(by_b, moment))
        scatter(force, group, index, 4, scratch)
