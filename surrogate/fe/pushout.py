"""The push-out model: elements, contacts, supports and loads on a grid.

The slab is held along the beam at both ends of the cell and is free to lift. The flange is rigid and driven.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from surrogate.fe import bars, concrete, contact, sheet, solids, steel, stepping
from surrogate.fe.grid import CONCRETE, STEEL, VOID, Grid, build_grid
from surrogate.fe.jit import f32
from surrogate.fe.settings import Settings
from surrogate.inputs.connection import SOLID, Design

FLANGE_NODE = 1
_FLANGE_OVERHANG_MM = 100.0  # beside the outer stud
_HOLE_CLEARANCE_MM = 4.0
_PENALTY_DEPTH_MM = 6.0  # a contact is as stiff as this depth of concrete
_REACHES_FLANGE_MM = 15.0

Indices = NDArray[np.intp]
Array = NDArray[np.float64]


@dataclass(frozen=True)
class PushOut:
    system: stepping.System
    grid: Grid
    concrete_node: Indices  # node of each grid point, or 0 where it has none
    steel_node: Indices
    root_nodes: Indices
    weld_nodes: Indices
    soffit_pairs: slice  # the contacts under the concrete

    @property
    def element_count(self) -> int:
        """Hexahedra, sheet triangles and bars."""
        e = self.system.elements
        return e.concrete.size + e.steel.size + e.membranes.size + e.bars.size


def build(c: Design, settings: Settings) -> PushOut:
    """The model of one connection, at rest."""
    grid, constants = build_grid(c, settings), settings.constants
    points = grid.points_mm.reshape(-1, 3)
    concrete_cells, steel_cells = _hexahedra(grid, CONCRETE), _hexahedra(grid, STEEL)
    soffit, soffit_sides = _faces(grid, CONCRETE, VOID)
    has_deck = c.slab != SOLID
    used = [np.unique(concrete_cells), np.unique(steel_cells), np.unique(soffit if has_deck else soffit[:0])]
    coordinates = np.concatenate([np.zeros((2, 3)), *(points[indices] for indices in used)])
    numbering: Indices = np.zeros((3, len(points)), dtype=np.intp)
    concrete_node, steel_node, sheet_node = numbering
    for node, indices in zip(numbering, used, strict=True):
        node[indices] = max(numbering.max(), FLANGE_NODE) + 1 + np.arange(len(indices))

    materials = stepping.Materials(
        concrete.concrete(c.f_cm_mpa, constants),
        steel.steel(c.f_y_mpa, c.f_u_mpa, constants.stud_fracture_over_d * c.d_mm),
        sheet.Sheet(f32(c.deck_f_y_mpa), f32(constants.sheet_tear_mm)),
    )
    parts = {
        "concrete": solids.concrete_group(concrete_node[concrete_cells], coordinates, materials.concrete),
        "steel": solids.steel_group(steel_node[steel_cells], coordinates),
    }
    if grid.bar_levels:
        ends, widths = _bars(grid)
        parts["bars"] = bars.bar_group(concrete_node[ends], coordinates, widths * constants.mesh_mm2_per_mm)

    stud_faces, stud_sides = _faces(grid, STEEL, CONCRETE)
    at, area, face_pairs = _lump(points, stud_faces, np.where(stud_sides >= 4, stud_sides, 0))
    pairs = [_pairs(steel_node[at], concrete_node[at], area, 0, constants.friction)]
    on_side = abs(area[:, 2]) < 0.7 * np.linalg.norm(area, axis=1)
    radius_mm = (np.linalg.norm(_from_stud_axis(grid, points[at]), axis=1) * on_side).astype(np.float32)
    faces = contact.TurningFaces(
        steel_node[stud_faces], face_pairs, radius_mm, np.zeros((len(at), 3), dtype=np.float32)
    )

    at, area, _ = _lump(points, soffit, _flat_runs(points, soffit, soffit_sides))
    flange_half_width = max(y for _, y in grid.studs_mm) + _FLANGE_OVERHANG_MM
    over_flange = (
        (abs(points[at, 1]) <= flange_half_width) & (points[at, 2] < _REACHES_FLANGE_MM) & (area[:, 2] < 0)
    )
    resting, upward = at[over_flange], area[over_flange] * [0, 0, -1]
    rim = np.flatnonzero((sheet_node > 0) & (steel_node > 0))
    if has_deck:
        triangles = sheet_node[_triangles(soffit)]
        at_weld = np.isin(triangles, sheet_node[rim]).any(axis=1) & (not c.holes)
        t_mm = c.t_mm * np.where(at_weld, constants.weld_efficiency, 1)
        parts["membranes"] = sheet.membrane_group(triangles, coordinates, t_mm)
        parts["hinges"] = sheet.hinge_group(triangles, coordinates, c.t_mm, c.deck_f_y_mpa)
        pairs.append(_pairs(concrete_node[at], sheet_node[at], area, 0, constants.friction))
        pairs.append(_pairs(FLANGE_NODE, sheet_node[resting], upward, points[resting, 2], 0))
        if c.holes:
            pairs.append(
                _pairs(
                    steel_node[rim],
                    sheet_node[rim],
                    _from_stud_axis(grid, points[rim]) * c.t_mm,
                    _HOLE_CLEARANCE_MM,
                    0,
                )
            )
    else:
        pairs.append(_pairs(concrete_node[resting], FLANGE_NODE, -upward, 0, constants.friction))
    all_pairs = contact.Pairs(*(np.concatenate(values) for values in zip(*pairs, strict=True)))
    parts["contacts"] = contact.contact_group(
        all_pairs, materials.concrete.young_mpa / _PENALTY_DEPTH_MM * settings.refinement
    )

    index = grid.point_index
    held = np.zeros(coordinates.shape, dtype=bool)
    held[concrete_node[index[[0, -1]]], 0] = True
    held[numbering[:, index[:, 0] if grid.halved else index[[0, -1], index.shape[1] // 2]], 1] = True
    root_nodes = steel_node[index[:, :, 0]][steel_node[index[:, :, 0]] > 0]
    weld_nodes = sheet_node[rim[:0] if c.holes else rim]
    driven = np.concatenate([[FLANGE_NODE], root_nodes, weld_nodes])
    held[driven] = True
    drive, pressing = np.zeros_like(coordinates), np.zeros_like(coordinates)
    drive[driven, 0] = 1
    top, shares = _top_over_flange(grid, flange_half_width)
    pressing[concrete_node[top], 2] = -c.normal_load_ratio * shares * (concrete_node[top] > 0)

    system = stepping.assemble(coordinates, parts, materials, held, drive, settings.damping, pressing, faces)
    first = len(pairs[0].nodes)
    soffit_pairs = slice(first, first + len(pairs[1].nodes))
    return PushOut(
        system, grid, concrete_node[index], steel_node[index], root_nodes, weld_nodes, soffit_pairs
    )


def _corner_points(grid: Grid, cells: NDArray[np.bool_], corners: list[tuple[int, ...]]) -> Indices:
    origin = np.argwhere(cells)
    return np.stack(
        [np.ravel_multi_index((origin + corner).T, grid.points_mm.shape[:3]) for corner in corners], axis=1
    )


def _hexahedra(grid: Grid, material: int) -> Indices:
    return _corner_points(grid, grid.cells == material, [(c & 1, c >> 1 & 1, c >> 2) for c in range(8)])


def _faces(grid: Grid, inside: int, outside: int) -> tuple[Indices, Indices]:
    """Faces between two materials, anticlockwise seen from outside, and the side (0 to 5) that each faces."""
    padded = np.pad(grid.cells, 1, constant_values=-1)
    padded[:, :, 0] = VOID
    faces, sides = [], []
    for axis in range(3):
        for high in (0, 1):
            beyond = np.roll(padded, 1 - 2 * high, axis)[1:-1, 1:-1, 1:-1]
            loop = [(0, 0), (1, 0), (1, 1), (0, 1)][:: 1 if high else -1]
            corners = [tuple(np.roll((high, *corner), axis)) for corner in loop]
            faces.append(_corner_points(grid, (grid.cells == inside) & (beyond == outside), corners))
            sides.append(np.full(len(faces[-1]), 2 * axis + high))
    return np.concatenate(faces), np.concatenate(sides)


def _face_areas(points: Array, faces: Indices) -> Array:
    return np.cross(points[faces[:, 2]] - points[faces[:, 0]], points[faces[:, 3]] - points[faces[:, 1]]) / 2


def _flat_runs(points: Array, faces: Indices, sides: Indices) -> Indices:
    """Labels that tell the flats, the webs and the stiffener's two flanks apart."""
    area = _face_areas(points, faces)
    lean = np.where(abs(area[:, 0]) > 0.1 * abs(area[:, 2]), np.sign(area[:, 0]), 0).astype(int)
    return np.where(sides == 4, 7 + lean, sides)


def _lump(points: Array, faces: Indices, labels: Indices) -> tuple[Indices, Array, Indices]:
    """One contact per point and label, so that a corner gets one for each of its surfaces."""
    keys, face_pairs = np.unique(faces * 16 + labels[:, None], return_inverse=True)
    area = np.zeros((len(keys), 3))
    np.add.at(area, face_pairs, _face_areas(points, faces)[:, None] / 4)
    return keys // 16, area, face_pairs


def _pairs(
    first: Indices | int, second: Indices | int, area: Array, gap_mm: Array | float, friction: float
) -> contact.Pairs:
    ones = np.ones(len(area))
    return contact.Pairs(
        np.stack(np.broadcast_arrays(first, second), axis=1), area, gap_mm * ones, friction * ones
    )


def _triangles(quads: Indices) -> Indices:
    # Alternate diagonals leave the sheet no preferred direction.
    quads = np.where((np.arange(len(quads)) % 2 == 0)[:, None], quads, np.roll(quads, 1, axis=1))
    return np.concatenate([quads[:, [0, 1, 2]], quads[:, [2, 3, 0]]])


def _from_stud_axis(grid: Grid, points_mm: Array) -> Array:
    offsets = points_mm[:, None, :2] - np.array(grid.studs_mm)
    radial = offsets[np.arange(len(points_mm)), np.linalg.norm(offsets, axis=2).argmin(axis=1)]
    return np.pad(radial, [(0, 0), (0, 1)])


def _tributary(lines_mm: Array, axis: int) -> Array:
    widths = np.gradient(lines_mm, axis=axis)
    np.moveaxis(widths, axis, 0)[[0, -1]] /= 2
    return widths


def _bars(grid: Grid) -> tuple[Indices, Array]:
    """The mesh, smeared over the grid lines of its level: the bars' ends and the width that each stands for."""
    index = grid.point_index
    in_concrete = ~np.isin(index, _hexahedra(grid, STEEL))
    ends, widths = [], []
    for level in grid.bar_levels:
        for axis in (0, 1):
            width = _tributary(grid.points_mm[:, :, level, 1 - axis], 1 - axis)
            at, clear = index[:, :, level].swapaxes(0, axis), in_concrete[:, :, level].swapaxes(0, axis)
            width = width.swapaxes(0, axis)
            keep = clear[:-1] & clear[1:]
            ends.append(np.stack([at[:-1][keep], at[1:][keep]], axis=1))
            widths.append((width[:-1] + width[1:])[keep] / 2)
    return np.concatenate(ends), np.concatenate(widths)


def _top_over_flange(grid: Grid, half_width_mm: float) -> tuple[Indices, Array]:
    """The top surface's points above the flange, and each one's share of that area."""
    top = grid.points_mm[:, :, -1]
    area = abs(_tributary(top[..., 0], 0) * _tributary(top[..., 1], 1)) * (abs(top[..., 1]) <= half_width_mm)
    index = grid.point_index
    return index[:, :, -1].ravel(), area.ravel() / area.sum()
