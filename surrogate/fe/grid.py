"""The mesh of one rib, or one length of solid slab, as a morphed tensor-product grid.

The beam runs along x and pushes the studs towards +x; y is across the beam and z is up from the flange.
Around each stud the grid's square rings are bent into circles: the shank, and the collar or head.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.fe import lines, morph
from surrogate.fe.lines import Array, Stud
from surrogate.fe.settings import Constants, Settings, Weld
from surrogate.inputs.connection import HEAD_DIAMETER_OVER_D, SOLID, STAGGERED
from surrogate.inputs.design import OneDesign

VOID, CONCRETE, STEEL = range(3)

HEAD_HEIGHT_OVER_D = 0.5
_STIFFENER_MM = 10.0  # its height, and half its width
_LONE_SPACING_OVER_D = 20  # studs further apart along the beam do not meet
_SIDE_MM = 320.0  # slab modelled beside the outer stud
_LEAST_CREST_MM = 20.0  # modelled beside a rib that runs along the beam
_GROWTH_ALONG = 0.35
_GROWTH_ACROSS = 0.55


@dataclass(frozen=True)
class Grid:
    points_mm: Array  # (i, j, k, axis)
    cells: NDArray[np.intp]  # (i, j, k): VOID, CONCRETE or STEEL
    studs_mm: list[tuple[float, float]]  # centres in plan
    halved: bool  # on the plane y = 0
    bar_levels: list[int]
    collar_level: int  # of the collar's top
    head_level: int  # of the head's underside
    shank_elements: int  # in one whole section

    @property
    def point_index(self) -> NDArray[np.intp]:
        """The number of each point, by (i, j, k)."""
        return np.arange(self.points_mm[..., 0].size).reshape(self.points_mm.shape[:-1])

    @property
    def positions_mm(self) -> Array:
        """The points by their number."""
        return self.points_mm.reshape(-1, 3)

    @property
    def rib_share(self) -> float:
        return 0.5 if self.halved else 1.0

    @property
    def stud_count(self) -> float:
        """How many whole studs the grid holds."""
        return sum(0.5 if self.halved and y == 0 else 1.0 for _, y in self.studs_mm)


class _Levels(NamedTuple):
    """The grid's heights, and which of them bounds each part."""

    z_mm: Array
    collar: int
    crest: int  # 0 in a solid slab
    head: int
    top: int  # of the stud

    def nearest(self, height_mm: float) -> int:
        return int(abs(self.z_mm - height_mm).argmin())


def welded_through(c: OneDesign) -> bool:
    """Whether the stud is welded through the sheet, rather than straight to the flange."""
    return c.slab != SOLID and not c.holes


def ribs_across(c: OneDesign) -> bool:
    return c.slab != SOLID and not c.ribs_along


def weld_of(c: OneDesign, constants: Constants) -> Weld:
    """The constants of the stud's weld: through the deck, or on the bare flange."""
    return constants.through_deck if welded_through(c) else constants.on_flange


def elements_through_ring(settings: Settings) -> int:
    """How many elements span the ring of collar or head around the shank."""
    return max(round(settings.refinement), 1)


def build_grid(c: OneDesign, settings: Settings) -> Grid:
    """Mesh one connection."""
    level = _levels(c, settings)
    stud = _stud(c, level, settings)
    studs_mm, halved = _stud_centres(c, stud.room_mm[-1])
    columns = sorted({x for x, _ in studs_mm})
    rows = sorted({y for _, y in studs_mm})

    x_walls = _walls_along_beam(c, level.z_mm, columns, stud, settings.constants)
    y_walls = _walls_across_beam(c, level.z_mm, rows[-1], stud, halved)
    x = lines.between_walls(x_walls, columns, stud, _GROWTH_ALONG, settings.refinement)
    y = lines.between_walls(y_walls, rows, stud, _GROWTH_ACROSS, settings.refinement)
    points = np.stack(np.broadcast_arrays(x.at_mm[:, None], y.at_mm[None], level.z_mm), axis=-1).copy()
    morph.fan_out(points, studs_mm, x.walls, level.crest or level.nearest(0.35 * level.z_mm[level.head]))

    cells = np.full(np.array(points.shape[:3]) - 1, CONCRETE)
    if ribs_across(c):
        cells[: x.walls[1], :, : level.crest] = VOID
        cells[x.walls[-2] :, :, : level.crest] = VOID
    elif c.slab != SOLID:
        cells[:, y.walls[-2] :, : level.crest] = VOID
    has_stiffener = len(x_walls) > 4
    if has_stiffener:
        heights_mm = points[x.walls[3], :, : level.crest, 2]
        heights_mm += min(_STIFFENER_MM, 0.2 * c.h_p_mm) * (1 - heights_mm / level.z_mm[level.crest])
    for x_mm, y_mm in studs_mm:
        i = x.centres[columns.index(x_mm)]
        j = y.centres[rows.index(y_mm)]
        morph.round_off(points, i, j, (x_mm, y_mm), stud)
        _fill_stud(cells, i, j, stud, level)
    return Grid(
        points, cells, studs_mm, halved, _bar_levels(c, level), level.collar, level.head, stud.across**2
    )


def _levels(c: OneDesign, settings: Settings) -> _Levels:
    collar_mm = weld_of(c, settings.constants).collar_height_over_d * c.d_mm
    head_mm = c.h_sc_mm - HEAD_HEIGHT_OVER_D * c.d_mm
    z_mm = lines.levels(c, collar_mm, head_mm, settings.refinement)
    collar, crest, head, top = (
        int(abs(z_mm - z).argmin()) for z in (collar_mm, c.h_p_mm, head_mm, c.h_sc_mm)
    )
    return _Levels(z_mm, collar, crest, min(head, top - 1), top)


def _stud(c: OneDesign, level: _Levels, settings: Settings) -> Stud:
    # The ring widens from the collar's size to the head's, above the deck where there is room.
    widens_from = min(max(level.crest, level.collar), level.head - 1)
    diameters_mm = np.array([settings.constants.collar_diameter_over_d, HEAD_DIAMETER_OVER_D]) * c.d_mm
    return Stud(
        radius_mm=c.d_mm / 2,
        ring_mm=np.interp(level.z_mm, level.z_mm[[widens_from, level.head]], diameters_mm / 2),
        across=2 * max(round(2 * settings.refinement), 1),
        around=elements_through_ring(settings),
    )


def _stud_centres(c: OneDesign, room_mm: float) -> tuple[list[tuple[float, float]], bool]:
    """The studs in the model, and whether it is halved. Grid lines of two studs coincide or stay apart."""

    def apart(half_spacing_mm: float) -> float:
        return 0.0 if half_spacing_mm < room_mm / 2 else max(half_spacing_mm, room_mm)

    y = apart(c.s_y_mm / 2)
    if c.position == STAGGERED and ribs_across(c):
        x = apart(c.offset_mm)
        return ([(-x, -y), (x, y)], y == 0) if x else ([(0.0, y)], True)
    rows = [0.0, 2 * y] if c.n_r == 3 else [y]
    in_line = c.s_long_mm < _LONE_SPACING_OVER_D * c.d_mm
    columns = [-apart(c.s_long_mm / 2), apart(c.s_long_mm / 2)] if in_line else [-c.offset_mm]
    return [(x, y) for x in columns for y in rows], True


def _web_mm(c: OneDesign, z_mm: Array) -> Array:
    """Half the trough's width at each level."""
    return np.interp(z_mm, [0, c.h_p_mm], [c.b_bot_mm / 2, c.b_top_mm / 2])


def _walls_along_beam(
    c: OneDesign, z_mm: Array, columns: list[float], stud: Stud, constants: Constants
) -> list[Array]:
    """The x of the cell's ends, the webs and the stiffener's three folds, at each level."""
    if not ribs_across(c):
        end = np.full_like(z_mm, columns[-1] + max(10 * c.d_mm, 1.5 * c.h_sc_mm))
        return [-end, end]
    behind = np.minimum(-_web_mm(c, z_mm), columns[0] - stud.room_mm)
    ahead = np.maximum(_web_mm(c, z_mm), columns[-1] + stud.room_mm)
    end = np.full_like(z_mm, max(-behind.min(), ahead.max()) + constants.cell_reach_over_h_sc * c.h_sc_mm)
    free_mm = min(abs(x) for x in columns) - stud.room_mm
    # A stud that stands on the stiffener has flattened it.
    if not c.stiffener or free_mm[0] < 3:
        return [-end, behind, ahead, end]
    half_width = np.clip(free_mm, 1, _STIFFENER_MM)
    # Higher up, the stiffener's lines lean out of the way of the head.
    middle = -np.sign(sum(columns)) * np.maximum(half_width - free_mm, 0)
    return [-end, behind, middle - half_width, middle, middle + half_width, ahead, end]


def _walls_across_beam(
    c: OneDesign, z_mm: Array, outer_row_mm: float, stud: Stud, halved: bool
) -> list[Array]:
    """The y of the cell's sides, and of the web where ribs run along the beam, at each level."""
    beside_stud = outer_row_mm + stud.room_mm
    side = np.maximum(min(c.slab_width_mm / 2, outer_row_mm + _SIDE_MM), beside_stud)
    if c.slab == SOLID or ribs_across(c):
        return [np.zeros_like(side) if halved else -side, side]
    web = np.maximum(_web_mm(c, z_mm), beside_stud)
    return [np.zeros_like(side), web, np.maximum(side, web.max() + _LEAST_CREST_MM)]


def _fill_stud(cells: NDArray[np.intp], i: int, j: int, stud: Stud, level: _Levels) -> None:
    shank = stud.across // 2
    ring = shank + stud.around
    for reach, low, high in ((shank, 0, level.top), (ring, 0, level.collar), (ring, level.head, level.top)):
        cells[i - reach : i + reach, max(j - reach, 0) : j + reach, low:high] = STEEL


def _bar_levels(c: OneDesign, level: _Levels) -> list[int]:
    """The first layer of mesh lies below the head, and the second near the top."""
    heights_mm = [c.h_p_mm + 0.35 * (level.z_mm[level.head] - c.h_p_mm), c.slab_depth_mm - 25]
    return [max(level.nearest(height), level.crest) for height in heights_mm[: int(c.mesh_layers)]]
