"""Cells, faces and areas of a grid, as the numbers of their corner points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.fe.grid import VOID, Grid

Indices = NDArray[np.intp]
Array = NDArray[np.float64]

# The sides of a cell are numbered -x, +x, -y, +y, -z, +z.
UNDERSIDE = 4
_LABELS = 16


class Faces(NamedTuple):
    corners: Indices  # (face, 4), anticlockwise seen from outside
    sides: Indices


class Patches(NamedTuple):
    """A surface shared out among its points. A point on an edge has a patch for each surface that meets there."""

    points: Indices
    area_mm2: Array  # (patch, axis): along the outward normal
    of_corners: Indices  # (face, 4): the patch at each corner


def hexahedra(grid: Grid, material: int) -> Indices:
    """The cells of one material, as (cell, corner), with corner i + 2j + 4k at (i, j, k)."""
    corners = [(i, j, k) for k in (0, 1) for j in (0, 1) for i in (0, 1)]
    return _corner_points(grid, grid.cells == material, corners)


def faces_between(grid: Grid, inside: int, outside: int) -> Faces:
    """The faces of the material ``inside`` that touch ``outside``. Below the grid is void."""
    padded = np.pad(grid.cells, 1, constant_values=-1)
    padded[:, :, 0] = VOID
    corners = []
    sides = []
    for axis in range(3):
        for high in (0, 1):
            neighbour = np.roll(padded, 1 - 2 * high, axis)[1:-1, 1:-1, 1:-1]
            loop = [(0, 0), (1, 0), (1, 1), (0, 1)][:: 1 if high else -1]
            offsets = [tuple(np.roll((high, *corner), axis)) for corner in loop]
            corners.append(_corner_points(grid, (grid.cells == inside) & (neighbour == outside), offsets))
            sides.append(np.full(len(corners[-1]), 2 * axis + high))
    return Faces(np.concatenate(corners), np.concatenate(sides))


def stud_patches(grid: Grid, faces: Faces) -> Patches:
    """The stud's round side is one surface. Each flat is another."""
    return _patches(grid, faces, np.where(faces.sides >= UNDERSIDE, faces.sides, 0))


def soffit_patches(grid: Grid, faces: Faces) -> Patches:
    """The flats, the webs and the stiffener's two flanks are separate surfaces."""
    area = _areas(grid, faces)
    lean = np.where(abs(area[:, 0]) > 0.1 * abs(area[:, 2]), np.sign(area[:, 0]), 0).astype(int)
    return _patches(grid, faces, np.where(faces.sides == UNDERSIDE, 7 + lean, faces.sides))


def triangles(faces: Faces) -> Indices:
    """Two triangles for each face. Alternate diagonals leave the sheet no preferred direction."""
    even = np.arange(len(faces.corners)) % 2 == 0
    quads = np.where(even[:, None], faces.corners, np.roll(faces.corners, 1, axis=1))
    return np.concatenate([quads[:, [0, 1, 2]], quads[:, [2, 3, 0]]])


def tributary_mm(lines_mm: Array, axis: int) -> Array:
    """The width that each grid line stands for."""
    widths = np.gradient(lines_mm, axis=axis)
    np.moveaxis(widths, axis, 0)[[0, -1]] /= 2
    return widths


def from_stud_axis_mm(grid: Grid, points: Indices) -> Array:
    """The level vector to each point from the axis of the nearest stud."""
    offsets = grid.positions_mm[points, None, :2] - np.array(grid.studs_mm)
    nearest = np.linalg.norm(offsets, axis=2).argmin(axis=1)
    return np.pad(offsets[np.arange(len(points)), nearest], [(0, 0), (0, 1)])


def _corner_points(grid: Grid, cells: NDArray[np.bool_], offsets: Sequence[tuple[int, ...]]) -> Indices:
    origin = np.argwhere(cells)
    shape = grid.points_mm.shape[:3]
    return np.stack([np.ravel_multi_index((origin + offset).T, shape) for offset in offsets], axis=1)


def _areas(grid: Grid, faces: Faces) -> Array:
    at = grid.positions_mm[faces.corners]
    return np.cross(at[:, 2] - at[:, 0], at[:, 3] - at[:, 1]) / 2


def _patches(grid: Grid, faces: Faces, labels: Indices) -> Patches:
    keys, of_corners = np.unique(faces.corners * _LABELS + labels[:, None], return_inverse=True)
    area = np.zeros((len(keys), 3))
    np.add.at(area, of_corners, _areas(grid, faces)[:, None] / 4)
    return Patches(keys // _LABELS, area, of_corners)
