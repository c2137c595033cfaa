"""One FE analysis: its curve, its energies, and sections with the crushed and cracked zones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Patch
from numpy.typing import NDArray

from surrogate.fe.analysis import Result
from surrogate.fe.fields import CRUSHED_STRAIN, Frame
from surrogate.fe.pushout import PushOut
from surrogate.output.plots.figure import BLUE, GREEN, GREY, ORANGE, PALETTE, RED, SKY, new_figure

_CONCRETE = "#eeeeee"
_STUD = "#555555"


class _Cut(NamedTuple):
    normal: int  # the axis that it looks along
    corners: list[int]  # of a hexahedron's face on it


_ALONG = _Cut(1, [0, 1, 5, 4])
_ACROSS = _Cut(0, [0, 2, 6, 4])


def analysis_figure(results: Sequence[tuple[int, Result]]) -> Figure:
    """For each (input row, result): the curve above the energies, beside two sections through the stud."""
    figure = new_figure(11.5, 6.6 * len(results))
    blocks = figure.subfigures(len(results), 2, squeeze=False, width_ratios=(2, 3))
    for (charts, sections), (row, result) in zip(blocks, results, strict=True):
        curve, energies = charts.subplots(2, height_ratios=(3, 2))
        _draw_curve(curve, row, result)
        _draw_energies(energies, result)
        _draw_sections(sections, result)
    return figure


def _draw_curve(axes: Axes, row: int, result: Result) -> None:
    h = result.history
    m = result.measures
    axes.plot(h.slip_mm, h.load_kn, color=BLUE, lw=2.2, label="load")
    parts = {"root_shear_kn": ORANGE, "root_tension_kn": GREEN, "sheet_weld_kn": SKY, "friction_kn": GREY}
    for name, colour in parts.items():
        if h[name].abs().max() > 0:
            axes.plot(h.slip_mm, h[name], color=colour, lw=0.9, label=name[:-3].replace("_", " "))
    axes.plot(m.s_m_mm, m.q_m_kn, "o", color=BLUE)
    title = f"Row {row}: $Q_m$ = {m.q_m_kn:.1f} kN at {m.s_m_mm:.1f} mm, {result.failure.replace('_', ' ')}"
    axes.set(xlabel="Slip (mm)", ylabel="Force per stud (kN)", xlim=(0, h.slip_mm.max()))
    _finish(axes, title)


def _draw_energies(axes: Axes, result: Result) -> None:
    h = result.history.iloc[1:]
    for name, colour in zip([name for name in h if str(name).endswith("_j")], PALETTE, strict=False):
        axes.semilogy(h.slip_mm, h[name], color=colour, label=str(name)[:-2])
    title = f"Kinetic over internal energy up to the peak: {100 * result.kinetic_ratio:.1f} %"
    axes.set(xlabel="Slip (mm)", ylabel="Energy per stud (J)", xlim=(0, h.slip_mm.max()))
    _finish(axes, title)


def _finish(axes: Axes, title: str) -> None:
    """Put the legend between the title and the chart, where it covers no curve."""
    axes.legend(
        fontsize="small", ncols=3, frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), borderpad=0
    )
    axes.set_title(title, fontsize="medium", pad=32)
    axes.grid(alpha=0.3)


def _draw_sections(block: SubFigure, result: Result) -> None:
    """Two sections through the leading stud, to one scale, when the load has fallen to 0.8 Q_m."""
    along, across = block.subplots(2)
    grid = result.model.grid
    frame = min(result.frames, key=lambda frame: abs(frame.slip_mm - float(result.measures.s_u_mm)))
    _draw_cut(along, result.model, frame, _ALONG, mirrored=False)
    _draw_cut(across, result.model, frame, _ACROSS, mirrored=grid.halved)
    top_mm = grid.points_mm[..., 2].max()
    # The slab reaches much farther, but its far parts would shrink the stud.
    reach_mm = max(1.4 * top_mm, np.abs(grid.studs_mm).max() + 0.8 * top_mm)
    flange_mm = 0.11 * top_mm
    for axes in (along, across):
        axes.axhspan(-flange_mm, 0, color=_STUD)
        axes.set(
            aspect="equal", xlim=(-reach_mm, reach_mm), ylim=(-flange_mm, 1.06 * top_mm), ylabel="Height (mm)"
        )
    along.text(
        0, -flange_mm / 2, "the beam moves →", color="white", ha="center", va="center", fontsize="small"
    )
    along.set_xlabel("Along the beam (mm)")
    across.set_xlabel("Across the beam (mm)")
    along.set_title(f"Sections at a slip of {frame.slip_mm:.1f} mm", fontsize="medium")
    legend = {"crushed": RED, "cracked": SKY, "steel": _STUD}
    if result.model.system.elements.membranes.size:
        legend["deck"] = GREEN
    patches = [Patch(color=colour, label=name) for name, colour in legend.items()]
    block.legend(handles=patches, loc="outside lower center", ncols=4, frameon=False, fontsize="small")


def _draw_cut(axes: Axes, model: PushOut, frame: Frame, cut: _Cut, mirrored: bool) -> None:
    """Draw the elements that a plane through the leading stud's axis cuts, displaced and coloured by damage."""
    elements = model.system.elements
    at_rest_mm = model.system.nodes.coordinates[:, :3]
    on_cut = _nodes_on_cut(model, cut.normal)
    moved_mm = (at_rest_mm + frame.displacement_mm)[:, [1 - cut.normal, 2]]
    damage = np.where(frame.cracked, SKY, np.where(frame.crushing_strain > CRUSHED_STRAIN, RED, _CONCRETE))
    solids = ((elements.concrete, damage), (elements.steel, np.where(frame.stud_broken, "white", _STUD)))
    for side in (1, -1) if mirrored else (1,):
        drawn_mm = moved_mm * [side, 1]
        for group, colours in solids:
            faces = group.connectivity()[:, cut.corners]
            shown = on_cut[faces].all(axis=1)
            axes.add_collection(
                PolyCollection(list(drawn_mm[faces[shown]]), fc=list(colours[shown]), ec="#999999", lw=0.25)
            )
        for triangle in elements.membranes.connectivity()[~frame.sheet_torn]:
            if on_cut[triangle].sum() == 2:
                axes.plot(*drawn_mm[triangle[on_cut[triangle]]].T, color=GREEN, lw=1.5)


def _nodes_on_cut(model: PushOut, normal: int) -> NDArray[np.bool_]:
    on_flange_mm = model.grid.points_mm[:, :, 0]
    distance_mm = np.linalg.norm(on_flange_mm[..., :2] - model.grid.studs_mm[-1], axis=-1)
    line = np.unravel_index(distance_mm.argmin(), distance_mm.shape)[normal]
    on_cut = np.zeros(len(model.system.nodes.coordinates), dtype=bool)
    for nodes in (model.concrete_node, model.steel_node, model.sheet_node):
        on_cut[nodes.take(line, axis=normal)] = True
    return on_cut
