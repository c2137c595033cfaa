"""The push-out model: elements, contacts, supports and loads on a grid.

The flange is rigid and driven. The slab is held along the beam at both ends of the cell, and partly held down there.
The two ends lift together.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from surrogate.fe import bars, concrete, contact, sheet, solids, steel, stepping, surfaces
from surrogate.fe.grid import (
    CONCRETE,
    STEEL,
    VOID,
    Grid,
    build_grid,
    elements_through_ring,
    weld_of,
    welded_through,
)
from surrogate.fe.jit import f32
from surrogate.fe.settings import Constants, Settings
from surrogate.fe.surfaces import Array, Faces, Indices
from surrogate.inputs.connection import SOLID
from surrogate.inputs.design import OneDesign

FLANGE_NODE = 1
_FLANGE_OVERHANG_MM = 100.0  # beside the outer stud
_HOLE_CLEARANCE_MM = 4.0
_PENALTY_DEPTH_MM = 6.0  # a contact is as stiff as this depth of concrete
_REACHES_FLANGE_MM = 15.0
_WELD_BAND_OVER_WIDTH = 1.7  # as for the other triangles, at a 19 mm stud on the default mesh
_RESTRAINT_N_PER_MM = 2e6  # for a whole rib: stiff enough to act as friction does
_TIE_SHARE = 0.1  # of a contact's stiffness: more would only add mass
_X, _Y, _Z = range(3)


@dataclass(frozen=True)
class PushOut:
    system: stepping.System
    grid: Grid
    concrete_node: Indices  # node of each grid point, or 0 where it has none
    steel_node: Indices
    sheet_node: Indices
    root_nodes: Indices
    weld_nodes: Indices
    soffit_pairs: slice  # the contacts under the concrete

    @property
    def element_count(self) -> int:
        """Hexahedra, sheet triangles and bars."""
        groups = self.system.elements
        return groups.concrete.size + groups.steel.size + groups.membranes.size + groups.bars.size


class _Numbering(NamedTuple):
    """Each material has nodes of its own: the node at each grid point, or 0 where there is none."""

    concrete: Indices
    steel: Indices
    sheet: Indices
    coordinates_mm: Array

    @property
    def rim(self) -> Indices:
        """The grid points at which the sheet meets a stud."""
        return np.flatnonzero((self.sheet > 0) & (self.steel > 0))


def build(c: OneDesign, settings: Settings) -> PushOut:
    """The model of one connection, at rest."""
    constants = settings.constants
    grid = build_grid(c, settings)
    soffit = surfaces.faces_between(grid, CONCRETE, VOID)
    node = _number_nodes(grid, soffit if c.slab != SOLID else None)
    materials = _materials(c, constants)

    parts = _slab_and_studs(grid, node, materials, constants)
    if c.slab != SOLID:
        parts |= _deck(c, soffit, node, settings)
    on_studs, turning_faces = _stud_contacts(grid, node, constants)
    under_slab, *others = _soffit_contacts(c, grid, soffit, node, constants)
    others += _end_ties(grid, node)
    pairs = contact.Pairs(*map(np.concatenate, zip(on_studs, under_slab, *others, strict=True)))
    penalty_mpa_per_mm = materials.concrete.young_mpa / _PENALTY_DEPTH_MM * settings.refinement
    parts["contacts"] = contact.contact_group(pairs, penalty_mpa_per_mm)

    index = grid.point_index
    on_flange = node.steel[index[:, :, 0]]
    root_nodes = on_flange[on_flange > 0]
    weld_nodes = node.sheet[node.rim if welded_through(c) else node.rim[:0]]
    supports = _supports(c, grid, node, np.concatenate([[FLANGE_NODE], root_nodes, weld_nodes]), constants)
    return PushOut(
        system=stepping.assemble(
            node.coordinates_mm, parts, materials, supports, settings.damping, turning_faces
        ),
        grid=grid,
        concrete_node=node.concrete[index],
        steel_node=node.steel[index],
        sheet_node=node.sheet[index],
        root_nodes=root_nodes,
        weld_nodes=weld_nodes,
        soffit_pairs=slice(len(on_studs.nodes), len(on_studs.nodes) + len(under_slab.nodes)),
    )


def _number_nodes(grid: Grid, deck: Faces | None) -> _Numbering:
    used = [
        np.unique(surfaces.hexahedra(grid, CONCRETE)),
        np.unique(surfaces.hexahedra(grid, STEEL)),
        np.unique(deck.corners) if deck else np.zeros(0, dtype=np.intp),
    ]
    numbers = np.zeros((len(used), len(grid.positions_mm)), dtype=np.intp)
    first = FLANGE_NODE + 1
    coordinates_mm = [np.zeros((first, 3))]
    for number, points in zip(numbers, used, strict=True):
        number[points] = first + np.arange(len(points))
        coordinates_mm.append(grid.positions_mm[points])
        first += len(points)
    return _Numbering(numbers[0], numbers[1], numbers[2], np.concatenate(coordinates_mm))


def _materials(c: OneDesign, constants: Constants) -> stepping.Materials:
    weld = weld_of(c, constants)
    return stepping.Materials(
        concrete.concrete(c.f_cm_mpa, c.density_kg_m3, constants.at_toughness(c.concrete_toughness)),
        steel.steel(c.f_y_mpa, c.f_u_mpa, constants.stud_fracture_over_d * c.d_mm, weld.tension_damage),
        sheet.Sheet(f32(c.deck_f_y_mpa), f32(constants.sheet_tear_mm)),
    )


def _slab_and_studs(
    grid: Grid, node: _Numbering, materials: stepping.Materials, constants: Constants
) -> dict[str, stepping.Bounded]:
    concrete_cells = node.concrete[surfaces.hexahedra(grid, CONCRETE)]
    steel_cells = node.steel[surfaces.hexahedra(grid, STEEL)]
    parts = {
        "concrete": solids.concrete_group(concrete_cells, node.coordinates_mm, materials.concrete),
        "steel": solids.steel_group(steel_cells, node.coordinates_mm),
    }
    if grid.bar_levels:
        ends, widths_mm = _mesh_bars(grid, node)
        area_mm2 = widths_mm * constants.mesh_mm2_per_mm
        parts["bars"] = bars.bar_group(node.concrete[ends], node.coordinates_mm, area_mm2)
    return parts


def _mesh_bars(grid: Grid, node: _Numbering) -> tuple[Indices, Array]:
    """The mesh, smeared over the grid lines of its level: the bars' ends and the width that each stands for."""
    ends = []
    widths_mm = []
    for level in grid.bar_levels:
        for along, across in ((_X, _Y), (_Y, _X)):
            points = grid.point_index[:, :, level].swapaxes(0, along)
            width_mm = surfaces.tributary_mm(grid.points_mm[:, :, level, across], across).swapaxes(0, along)
            clear_of_studs = node.steel[points] == 0
            keep = clear_of_studs[:-1] & clear_of_studs[1:]
            ends.append(np.stack([points[:-1][keep], points[1:][keep]], axis=1))
            widths_mm.append((width_mm[:-1] + width_mm[1:])[keep] / 2)
    return np.concatenate(ends), np.concatenate(widths_mm)


def _deck(c: OneDesign, soffit: Faces, node: _Numbering, settings: Settings) -> dict[str, stepping.Bounded]:
    constants = settings.constants
    triangles = node.sheet[surfaces.triangles(soffit)]
    at_weld = np.isin(triangles, node.sheet[node.rim]).any(axis=1) & welded_through(c)
    t_mm = c.t_mm * np.where(at_weld, constants.sheet_left_at_weld, 1)
    # At the weld, one ring of slender triangles tears, at a slip that must not depend on their width.
    ring_width_mm = (constants.collar_diameter_over_d - 1) * c.d_mm / 2 / elements_through_ring(settings)
    band_mm = np.where(at_weld, _WELD_BAND_OVER_WIDTH * ring_width_mm, np.nan)
    return {
        "membranes": sheet.membrane_group(triangles, node.coordinates_mm, t_mm, band_mm),
        "hinges": sheet.hinge_group(triangles, node.coordinates_mm, c.t_mm, c.deck_f_y_mpa),
    }


def _stud_contacts(
    grid: Grid, node: _Numbering, constants: Constants
) -> tuple[contact.Pairs, contact.TurningFaces]:
    faces = surfaces.faces_between(grid, STEEL, CONCRETE)
    points, area_mm2, of_corners = surfaces.stud_patches(grid, faces)
    on_round_side = abs(area_mm2[:, _Z]) < 0.7 * np.linalg.norm(area_mm2, axis=1)
    radius_mm = np.linalg.norm(surfaces.from_stud_axis_mm(grid, points), axis=1) * on_round_side
    turning = contact.TurningFaces(
        node.steel[faces.corners],
        of_corners,
        radius_mm.astype(np.float32),
        np.zeros(area_mm2.shape, np.float32),
    )
    # Bearing on the shank's lowest ring would bypass the layer that shears, by a share that depends on the
    # mesh. It is passed to the ring above, which is the next grid point.
    level = points % grid.points_mm.shape[2]
    above_is_steel = node.steel[points + 1] > 0
    bearing = points + (on_round_side & (level == grid.collar_level) & above_is_steel)
    return _pairs(node.steel[bearing], node.concrete[points], area_mm2, friction=constants.friction), turning


def _soffit_contacts(
    c: OneDesign, grid: Grid, soffit: Faces, node: _Numbering, constants: Constants
) -> list[contact.Pairs]:
    """The concrete on what lies under it; then the sheet on the flange, and in its holes."""
    points, area_mm2, _ = surfaces.soffit_patches(grid, soffit)
    _, y_mm, z_mm = grid.positions_mm[points].T
    can_rest = (
        (abs(y_mm) <= _flange_half_width_mm(grid)) & (z_mm < _REACHES_FLANGE_MM) & (area_mm2[:, _Z] < 0)
    )
    resting = points[can_rest]
    downward_mm2 = area_mm2[can_rest] * [0, 0, 1]
    if c.slab == SOLID:
        return [_pairs(node.concrete[resting], FLANGE_NODE, downward_mm2, friction=constants.friction)]
    pairs = [
        _pairs(node.concrete[points], node.sheet[points], area_mm2, friction=constants.friction),
        _pairs(FLANGE_NODE, node.sheet[resting], -downward_mm2, gap_mm=z_mm[can_rest]),
    ]
    if c.holes:
        edge_mm2 = surfaces.from_stud_axis_mm(grid, node.rim) * c.t_mm
        pairs.append(_pairs(node.steel[node.rim], node.sheet[node.rim], edge_mm2, gap_mm=_HOLE_CLEARANCE_MM))
    return pairs


def _end_ties(grid: Grid, node: _Numbering) -> list[contact.Pairs]:
    """The slab goes on to the next studs, so it cannot tilt: its two ends lift together."""
    rear, front = node.concrete[grid.point_index[[0, -1]]]
    upward_mm2 = _TIE_SHARE * _end_areas_mm2(grid)[0][rear > 0, None] * [0, 0, 1]
    return [_pairs(rear[rear > 0], front[rear > 0], sign * upward_mm2) for sign in (1, -1)]


def _end_areas_mm2(grid: Grid) -> Array:
    """The area that each point of the cell's two ends stands for."""
    ends = grid.points_mm[[0, -1]]
    return abs(surfaces.tributary_mm(ends[..., _Y], _Y) * surfaces.tributary_mm(ends[..., _Z], _Z))


def _pairs(
    first: Indices | int,
    second: Indices | int,
    area_mm2: Array,
    gap_mm: Array | float = 0,
    friction: float = 0,
) -> contact.Pairs:
    ones = np.ones(len(area_mm2))
    return contact.Pairs(
        np.stack(np.broadcast_arrays(first, second), axis=1), area_mm2, gap_mm * ones, friction * ones
    )


def _flange_half_width_mm(grid: Grid) -> float:
    return max(y for _, y in grid.studs_mm) + _FLANGE_OVERHANG_MM


def _supports(
    c: OneDesign, grid: Grid, node: _Numbering, driven: Indices, constants: Constants
) -> stepping.Supports:
    index = grid.point_index
    supports = stepping.Supports.none(len(node.coordinates_mm))
    supports.held[node.concrete[index[[0, -1]]], _X] = True
    if c.ribs_along:  # the sheet runs on, bonded to the slab
        supports.held[node.sheet[index[[0, -1]]], _X] = True
    on_middle_plane = index[:, 0] if grid.halved else index[[0, -1], index.shape[1] // 2]
    for number in (node.concrete, node.steel, node.sheet):
        supports.held[number[on_middle_plane], _Y] = True
    supports.held[driven] = True
    supports.drive[driven, _X] = 1

    top = grid.points_mm[:, :, -1]
    top_mm2 = abs(surfaces.tributary_mm(top[..., _X], _X) * surfaces.tributary_mm(top[..., _Y], _Y))
    over_flange = abs(top[..., _Y]) <= _flange_half_width_mm(grid)
    pressed = node.concrete[index[:, :, -1]]
    supports.pressing[pressed, _Z] = -c.normal_load_ratio * _shares(top_mm2 * over_flange * (pressed > 0))

    restrained = node.concrete[index[[0, -1]]]
    shares = _shares(_end_areas_mm2(grid) * (restrained > 0))
    supports.restraint_limit[restrained, _Z] = constants.hold_down(c.uplift_restraint) * shares
    supports.restraint_n_per_mm[restrained, _Z] = _RESTRAINT_N_PER_MM * shares * grid.rib_share
    return supports


def _shares(area_mm2: Array) -> Array:
    return area_mm2 / area_mm2.sum()
