"""The solver against published results."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from surrogate.curves import FE_SLIP_MM, MAX_SLIP_MM
from surrogate.evidence.scores import score
from surrogate.output.plots.figure import BLUE, GREEN, GREY, ORANGE, RED, diagonal, new_figure

_MEASURED = {"tests": "Bundled tests", "means": "Solid-slab means"}
_MARKERS = ((BLUE, "o"), (ORANGE, "s"), (GREEN, "^"))
_LINES = ((BLUE, "-"), (RED, "--"), (GREEN, "-."))
_RATIO_TICKS = (0.5, 0.67, 0.8, 1, 1.25, 1.5, 2)
_SPREAD_MM = 0.5  # either side of a diameter, or its tests would hide each other


def parity_figure(solved: Mapping[str, pd.DataFrame]) -> Figure:
    """The solver's Q_m against published FE results and against tests, and the tests' ratio by stud diameter."""
    figure = new_figure(12, 4.7)
    published, tested, by_diameter = figure.subplots(1, 3)
    by_author = {name.capitalize(): cases for name, cases in solved.items() if name not in _MEASURED}
    _draw_parity(published, by_author, "Published FE")
    _draw_parity(tested, {label: solved[name] for name, label in _MEASURED.items()}, "Test")

    tests = solved["tests"]
    aside_mm = np.random.default_rng(0).uniform(-_SPREAD_MM, _SPREAD_MM, len(tests))
    by_diameter.plot(tests.d_mm + aside_mm, tests.ratio, "o", ms=4, color=BLUE, alpha=0.8, mew=0)
    by_diameter.axhline(1, color=GREY, lw=0.8)
    by_diameter.set(xlabel="Stud diameter (mm), points spread sideways", ylabel="Test / solver", yscale="log")
    by_diameter.set_xticks(tests.d_mm.round().unique())
    by_diameter.set_yticks(_RATIO_TICKS, [f"{tick:g}" for tick in _RATIO_TICKS])
    by_diameter.minorticks_off()
    by_diameter.set_box_aspect(1)
    titles = ("(a) Published FE", "(b) Push-out tests", "(c) Bundled tests by diameter")
    for axes, title in zip(figure.axes, titles, strict=True):
        axes.set_title(title, loc="left", fontsize="medium")
        axes.set_anchor("N")
    return figure


def _draw_parity(axes: Axes, sources: Mapping[str, pd.DataFrame], measured: str) -> None:
    for (name, cases), (colour, shape) in zip(sources.items(), _MARKERS, strict=False):
        found = score(cases.q_m_kn, cases.fe_q_m_kn)
        label = f"{name}: n = {found.n}, mean {found.mean:.2f}, CoV {found.cov:.2f}"
        (points,) = axes.plot(cases.fe_q_m_kn, cases.q_m_kn, shape, ms=4, color=colour, alpha=0.8, mew=0)
        points.set(label=label, zorder=2 + 1 / len(cases))  # the smallest set on top
    diagonal(axes, 1.06 * max(axes.dataLim.max))
    axes.set(xlabel="Solver (kN)", ylabel=f"{measured} (kN)")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), frameon=False, fontsize="small")


def curves_figure(panels: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel of load-slip curves under each title. A table's index names its curves."""
    figure = new_figure(3 * len(panels), 3.4)
    row = figure.subplots(1, len(panels), sharey=True)
    for axes, (title, cases) in zip(row, panels.items(), strict=True):
        finished = cases.dropna(subset="load_kn")
        for (name, case), (colour, dashes) in zip(finished.iterrows(), _LINES, strict=False):
            label = f"{name}: {case.fe_failure.replace('_', ' ')}"
            axes.plot(FE_SLIP_MM, case.load_kn, dashes, color=colour, label=label)
        axes.set(xlabel="Slip (mm)", xlim=(0, MAX_SLIP_MM), xticks=range(0, 16, 3))
        axes.set_title(title, fontsize="medium")
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left", frameon=False, fontsize="small")
    # The room above the highest curve is for the legends.
    row[0].set(ylabel="Load per stud (kN)", ylim=(0, 1.15 * row[0].get_ylim()[1]))
    return figure
