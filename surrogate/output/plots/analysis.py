"""One FE analysis: its curve, its energies, and a section with the crushed and cracked zones."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from surrogate.fe.analysis import Result
from surrogate.fe.fields import CRUSHED_STRAIN
from surrogate.output.plots.figure import BLUE, GREEN, GREY, ORANGE, PALETTE, RED, SKY, new_figure

_SECTION_CORNERS = [0, 1, 5, 4]
_CONCRETE, _STUD = "#eeeeee", "#555555"


def analysis_figure(results: Sequence[tuple[int, Result]]) -> Figure:
    """A line of three panels for each (input row, result)."""
    figure = new_figure(15, 4.2 * len(results))
    for (row, result), (curve, energy, section) in zip(
        results, figure.subplots(len(results), 3, squeeze=False), strict=True
    ):
        _draw_curve(curve, row, result)
        _draw_energies(energy, result)
        _draw_section(section, result)
    return figure


def _draw_curve(axes: Axes, row: int, result: Result) -> None:
    h, m = result.history, result.measures
    axes.plot(h.slip_mm, h.load_kn, color=BLUE, lw=2.2, label="load")
    parts = {"root_shear_kn": ORANGE, "root_tension_kn": GREEN, "sheet_weld_kn": SKY, "friction_kn": GREY}
    for name, colour in parts.items():
        if h[name].abs().max() > 0:
            axes.plot(h.slip_mm, h[name], color=colour, lw=0.9, label=name[:-3].replace("_", " "))
    axes.plot(m.s_m_mm, m.q_m_kn, "o", color=BLUE)
    title = f"Row {row}: $Q_m$ = {m.q_m_kn:.1f} kN at {m.s_m_mm:.1f} mm, {result.failure.replace('_', ' ')}"
    axes.set(xlabel="Slip (mm)", ylabel="Force per stud (kN)", title=title, xlim=(0, None))
    axes.margins(y=0.15)
    axes.legend(fontsize=8, ncols=3, loc="upper right")


def _draw_energies(axes: Axes, result: Result) -> None:
    h = result.history.iloc[1:]
    for name, colour in zip([name for name in h if str(name).endswith("_j")], PALETTE, strict=False):
        axes.semilogy(h.slip_mm, h[name], color=colour, label=str(name)[:-2])
    title = f"Kinetic over internal energy up to the peak: {result.kinetic_ratio:.1%}"
    axes.set(xlabel="Slip (mm)", ylabel="Energy per stud (J)", title=title, xlim=(0, None))
    axes.legend(fontsize=8, ncols=3, loc="lower right")


def _draw_section(axes: Axes, result: Result) -> None:
    model, elements = result.model, result.model.system.elements
    frame = min(result.frames, key=lambda frame: abs(frame.slip_mm - float(result.measures.s_u_mm)))
    at_rest = model.system.nodes.coordinates[:, :3]
    moved, y_mm = (at_rest + frame.displacement_mm)[:, [0, 2]], model.grid.studs_mm[-1][1]
    damage = np.where(frame.cracked, SKY, np.where(frame.crushing_strain > CRUSHED_STRAIN, RED, _CONCRETE))
    for group, colours in (
        (elements.concrete, damage),
        (elements.steel, np.where(frame.stud_broken, "white", _STUD)),
    ):
        faces = group.connectivity()[:, _SECTION_CORNERS]
        cut = abs(at_rest[faces[:, 0], 1] - y_mm) < 1e-2
        axes.add_collection(
            PolyCollection(list(moved[faces[cut]]), fc=list(colours[cut]), ec="#999999", lw=0.25)
        )
    triangles = elements.membranes.connectivity()[~frame.sheet_torn]
    for nodes in triangles:
        on_cut = nodes[abs(at_rest[nodes, 1] - y_mm) < 1e-2]
        if len(on_cut) == 2:
            axes.plot(*moved[on_cut].T, color=GREEN, lw=1.5)
    axes.axhspan(-12, 0, color=_STUD)
    axes.annotate(
        "beam moves", (60, -24), (-20, -24), ha="right", va="center", arrowprops={"arrowstyle": "->"}
    )
    top = at_rest[:, 2].max()
    axes.set(
        aspect="equal", xlim=np.array([-1, 1]) * at_rest[:, 0].max(), ylim=(-36, 1.35 * top), xlabel="mm"
    )
    axes.set_title(f"Section through the stud at {frame.slip_mm:.1f} mm")
    legend = {"crushed": RED, "cracked": SKY, "stud": _STUD} | ({"deck": GREEN} if len(triangles) else {})
    axes.legend(
        handles=[Patch(color=c, label=name) for name, c in legend.items()],
        fontsize=8,
        ncols=4,
        loc="upper center",
    )
