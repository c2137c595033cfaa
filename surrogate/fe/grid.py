"""The mesh of one rib, or one length of solid slab, as a morphed tensor-product grid.

The beam runs along x and pushes the studs towards +x; y is across the beam and z is up from the flange.
Around each stud the grid's square rings are bent into circles: the shank, and the collar or head.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from surrogate.fe.settings import Settings
from surrogate.inputs.connection import HEAD_DIAMETER_OVER_D, SOLID, STAGGERED, Design

VOID, CONCRETE, STEEL = 0, 1, 2

_HEAD_HEIGHT_OVER_D = 0.5
_CLEARANCE_MM = 1.5  # the thinnest concrete that is meshed beside a collar or a head
_STIFFENER_MM = 10.0  # its height, and half its width
_LONE_SPACING_OVER_D = 20  # studs further apart along a solid slab do not meet
_SIDE_MM = 320.0  # slab modelled beside the outer stud
_FAN_MM = 200.0  # distance from a stud at which the grading has faded out

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Grid:
    points_mm: Array  # (i, j, k, axis)
    cells: NDArray[np.intp]  # (i, j, k): VOID, CONCRETE or STEEL
    studs_mm: list[tuple[float, float]]  # centres in plan
    halved: bool  # on the plane y = 0
    bar_levels: list[int]
    head_level: int  # of the head's underside
    shank_elements: int  # in one whole section

    @property
    def point_index(self) -> NDArray[np.intp]:
        """The number of each point, by (i, j, k)."""
        return np.arange(self.points_mm[..., 0].size).reshape(self.points_mm.shape[:-1])

    @property
    def stud_count(self) -> float:
        """How many whole studs the grid holds."""
        return sum(0.5 if self.halved and y == 0 else 1.0 for _, y in self.studs_mm)


@dataclass(frozen=True)
class _Stud:
    radius_mm: float
    ring_mm: Array  # radius of the ring around the shank, at each level
    across: int  # elements across the shank
    around: int  # elements through the ring


def build_grid(c: Design, settings: Settings) -> Grid:
    """Mesh one connection."""
    collar_mm = settings.constants.collar_height_over_d * c.d_mm
    head_mm = c.h_sc_mm - _HEAD_HEIGHT_OVER_D * c.d_mm
    z = _levels(c, collar_mm, head_mm, settings.refinement)
    collar, crest, head, top = (
        int(abs(z - height).argmin()) for height in (collar_mm, c.h_p_mm, head_mm, c.h_sc_mm)
    )
    head = min(head, top - 1)
    radii = np.array([settings.constants.collar_diameter_over_d, HEAD_DIAMETER_OVER_D]) * c.d_mm / 2
    ring_mm = np.interp(z, [z[min(max(crest, collar), head - 1)], z[head]], radii)
    stud = _Stud(
        c.d_mm / 2, ring_mm, 2 * max(round(2 * settings.refinement), 1), max(round(settings.refinement), 1)
    )
    studs, halved = _stud_centres(c, radii[1] + _CLEARANCE_MM)
    columns, rows = sorted({x for x, _ in studs}), sorted({y for _, y in studs})

    walls, stiffener_mm = _walls(c, z, columns, stud, settings)
    x, column_lines, wall_lines = _lines(walls, columns, stud, 0.35, settings.refinement)
    side = np.maximum(min(c.slab_width_mm / 2, rows[-1] + _SIDE_MM), rows[-1] + ring_mm + _CLEARANCE_MM)
    y, row_lines, _ = _lines([0 * side if halved else -side, side], rows, stud, 0.55, settings.refinement)
    points = np.stack(np.broadcast_arrays(x[:, None], y[None], z[None, None]), axis=-1).copy()

    bar_heights = [c.h_p_mm + 0.35 * (head_mm - c.h_p_mm), c.slab_depth_mm - 25][: int(c.mesh_layers)]
    bar_levels = [max(int(abs(z - height).argmin()), crest) for height in bar_heights]
    _fan_out(points, studs, wall_lines, crest or int(abs(z - 0.35 * head_mm).argmin()))

    cells = np.full(np.array(points.shape[:3]) - 1, CONCRETE)
    if c.slab != SOLID:
        cells[: wall_lines[1], :, :crest] = cells[wall_lines[-2] :, :, :crest] = VOID
    if stiffener_mm:
        lift = min(_STIFFENER_MM, 0.2 * c.h_p_mm)
        points[wall_lines[3], :, :crest, 2] += lift * (1 - points[wall_lines[3], :, :crest, 2] / z[crest])
    for x_mm, y_mm in studs:
        i, j = column_lines[columns.index(x_mm)], row_lines[rows.index(y_mm)]
        _round_off(points, i, j, (x_mm, y_mm), stud)
        shank, ring = stud.across // 2, stud.across // 2 + stud.around
        for reach, layers in ((shank, slice(0, top)), (ring, slice(0, collar)), (ring, slice(head, top))):
            cells[i - reach : i + reach, max(j - reach, 0) : j + reach, layers] = STEEL
    return Grid(points, cells, studs, halved, bar_levels, head, stud.across**2)


def _stud_centres(c: Design, least_mm: float) -> tuple[list[tuple[float, float]], bool]:
    """The studs in the model, and whether it is halved. Grid lines of two studs coincide or stay apart."""

    def apart(half_spacing_mm: float) -> float:
        return 0.0 if half_spacing_mm < least_mm / 2 else max(half_spacing_mm, least_mm)

    y = apart(c.s_y_mm / 2)
    if c.position == STAGGERED:
        x = apart(c.offset_mm)
        return ([(-x, -y), (x, y)], y == 0) if x else ([(0.0, y)], True)
    if c.s_long_mm < _LONE_SPACING_OVER_D * c.d_mm:
        return [(-apart(c.s_long_mm / 2), y), (apart(c.s_long_mm / 2), y)], True
    return [(-c.offset_mm, y)], True


def _divide(low: float, high: float, size_mm: Array, refinement: float) -> Array:
    """Shares of the way from ``low`` to ``high`` for elements of ``size_mm``, sampled evenly between them."""
    density = np.concatenate([[0], np.cumsum(1 / size_mm)]) * (high - low) / len(size_mm)
    count = max(round(density[-1] * refinement), 1)
    return np.interp(np.linspace(0, density[-1], count + 1), density, np.linspace(0, 1, len(density)))[1:]


def _levels(c: Design, collar_mm: float, head_mm: float, refinement: float) -> Array:
    keys = [0.0, c.h_sc_mm] + ([c.h_p_mm] if c.slab != SOLID else [])
    if c.h_sc_mm - c.h_p_mm < _CLEARANCE_MM:
        keys[1] = c.h_p_mm + _CLEARANCE_MM
    for height in (collar_mm, head_mm, c.slab_depth_mm):
        if min(abs(height - key) for key in keys) >= _CLEARANCE_MM or height == collar_mm:
            keys.append(height)
    levels = [0.0]
    for low, high in pairwise(sorted(keys)):
        z = np.linspace(low, high, 50)
        size = np.minimum(
            0.16 * c.d_mm + 0.16 * np.maximum(z - collar_mm, 0), max(0.5 * c.d_mm, c.h_sc_mm / 10)
        )
        size += np.maximum(z - c.h_sc_mm, 0) + 0.5 * c.d_mm * (z > c.h_sc_mm)
        levels.extend(low + (high - low) * _divide(low, high, size, refinement))
    return np.array(levels)


def _walls(
    c: Design, z: Array, columns: list[float], stud: _Stud, settings: Settings
) -> tuple[list[Array], float]:
    """Where the cell's ends, the webs and the stiffener lie at each level, and the stiffener's half width."""
    if c.slab == SOLID:
        end = np.full_like(z, columns[-1] + max(10 * c.d_mm, 1.5 * c.h_sc_mm))
        return [-end, end], 0.0
    web = np.interp(z, [0, c.h_p_mm], [c.b_bot_mm / 2, c.b_top_mm / 2])
    behind = np.minimum(-web, columns[0] - stud.ring_mm - _CLEARANCE_MM)
    ahead = np.maximum(web, columns[-1] + stud.ring_mm + _CLEARANCE_MM)
    end = np.full_like(
        z, max(-behind.min(), ahead.max()) + settings.constants.cell_reach_over_h_sc * c.h_sc_mm
    )
    room = min(abs(x) for x in columns) - stud.ring_mm - _CLEARANCE_MM
    # A stud that stands on the stiffener has flattened it.
    if not c.stiffener or room[0] < 3:
        return [-end, behind, ahead, end], 0.0
    half_width = np.clip(room, 1, _STIFFENER_MM)
    # Higher up, the stiffener's lines lean out of the way of the head.
    middle = -np.sign(sum(columns)) * np.maximum(half_width - room, 0)
    return [-end, behind, middle - half_width, middle, middle + half_width, ahead, end], float(half_width[0])


def _lines(
    walls: list[Array], centres: list[float], stud: _Stud, growth: float, refinement: float
) -> tuple[Array, list[int], list[int]]:
    """Grid lines along one axis as (line, level), with the lines of the studs' centres and of the walls."""
    shank = np.linspace(-1, 1, stud.across + 1)[:, None] * np.full_like(stud.ring_mm, stud.radius_mm)
    ring = np.linspace(shank[-1], stud.ring_mm, stud.around + 1)[1:]
    around_centre = np.concatenate([-ring[::-1], shank, ring])
    middle = len(around_centre) // 2
    stretches = [(wall[None], False) for wall in walls] + [
        (centre + around_centre, True) for centre in centres
    ]
    if centres[0] == walls[0][0]:
        stretches = [*stretches[1 : len(walls)], (centres[0] + around_centre[middle:], True)]
    lines: list[Array] = []
    centre_lines, wall_lines = [], []
    for stretch, is_stud in sorted(stretches, key=lambda item: item[0][0, 0]):
        if lines:
            low, high = lines[-1], stretch[0]
            level = len(low) // 3
            distance = abs(np.linspace(low[level], high[level], 50)[:, None] - np.array(centres)).min(axis=1)
            size = 0.6 * stud.radius_mm + growth * np.maximum(distance - stud.ring_mm[0], 0)
            lines.extend(
                low + (high - low) * share
                for share in _divide(low[level], high[level], size, refinement)[:-1]
            )
        lines.extend(stretch)
        if is_stud:
            centre_lines.append(len(lines) - 1 - middle)
        else:
            wall_lines.append(len(lines) - 1)
    return np.array(lines), centre_lines, wall_lines


def _fan_out(points: Array, studs: list[tuple[float, float]], wall_lines: list[int], level: int) -> None:
    """Even out the spacing away from the studs, where thin elements would only add mass."""
    offsets = points[:, :, 0, None, :2] - np.array(studs)
    beside = np.clip((abs(offsets[0, :, :, 1]).min(axis=1) - 25) / _FAN_MM, 0, 1)[None, :, None]
    for low, high in pairwise(wall_lines):
        x = points[low : high + 1, :, :, 0]
        x += beside * (np.linspace(x[0], x[-1], len(x)) - x)
    away = np.clip((np.linalg.norm(offsets, axis=-1).min(axis=-1) - 25) / (_FAN_MM / 2), 0, 1)
    z = points[0, 0, : level + 1, 2].copy()
    even = z + away[:, :, None] * (np.linspace(0, z[-1], len(z)) - z)
    place = np.interp(even, z, np.arange(len(z)))
    below = np.minimum(place.astype(int), level - 1)[..., None]
    lower, upper = (np.take_along_axis(points, below + step, axis=2) for step in (0, 1))
    points[:, :, : level + 1] = lower + (place[..., None] - below) * (upper - lower)


def _round_off(points: Array, i: int, j: int, centre_mm: tuple[float, float], stud: _Stud) -> None:
    shank = stud.across // 2
    # The polygon is given the circle's area.
    sector = 2 * np.pi / (4 * stud.across)
    radius_mm = stud.radius_mm * np.sqrt(sector / np.sin(sector))
    reach = shank + stud.around
    for a in range(-reach, reach + 1):
        for b in range(max(-reach, -j), reach + 1):
            ring = max(abs(a), abs(b))
            if ring == 0:
                continue
            outward = max(ring - shank, 0) / stud.around
            along = min(abs(a), abs(b)) / ring
            angle = np.pi / 4 * along * (1 + 0.45 * outward * (1 - along**2))
            major, minor = np.cos(angle), np.sin(angle)
            direction = np.sign([a, b]) * ((major, minor) if abs(a) >= abs(b) else (minor, major))
            if ring < shank:
                roundness = ring / shank
                plan = (
                    radius_mm
                    * roundness
                    * (roundness * direction + (1 - roundness) * np.array([a, b]) / ring)
                )
            else:
                plan = (radius_mm + outward * (stud.ring_mm[:, None] - radius_mm)) * direction
            points[i + a, j + b, :, :2] = centre_mm + plan
