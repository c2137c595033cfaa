"""The two-variable maps of a design-space study, as filled contours."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from scipy import ndimage

from surrogate.output.plots.figure import new_figure
from surrogate.output.plots.studies import OUTSIDE, RESISTANCE, outside_domain, rule_label
from surrogate.output.symbols import axis_label, math_text

_NO_VALUE = "#d9d9d9"
_HATCH_COLOUR = "#00000055"
_OUTSIDE = OUTSIDE, "///"
_INVALID = "Outside the rule's validity", ".."
_IMPOSSIBLE = "Impossible, or the rule does not apply"
_RATIO_STEPS = (0.5, 0.67, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2)
_PROBABILITY_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95)
_PANELS_IN_A_ROW = 3
_EDGE = 0.4  # where a blurred mask ends: a little beyond half-way to the next point


class Grid(NamedTuple):
    """The axes of a table that has a row per point, with x running fastest."""

    x_name: str
    x: NDArray[np.float64]
    y_name: str
    y: NDArray[np.float64]


class _Panel(NamedTuple):
    """One column of the table, and its colour scale."""

    column: str
    title: str
    steps: Sequence[float]
    colours: str
    rule: str | None = None
    labels: Sequence[str] | None = None  # of the steps, if not their values
    is_open_ended: bool = False


def resistance_figure(table: pd.DataFrame, grid: Grid, rules: Sequence[str]) -> Figure:
    """Q_m above slip capacity. Beside them, each rule on Q_m's scale above the ratio of the two."""
    loads = _round_steps(table[["pred_q_m_kn", *(f"{name}_kn" for name in rules)]].to_numpy())
    slips = _round_steps(table["pred_s_u90_mm"].to_numpy())
    ratio_labels = [f"{step:g}" for step in _RATIO_STEPS]
    pairs = [
        (
            _Panel("pred_q_m_kn", RESISTANCE, loads, "YlGnBu"),
            _Panel("pred_s_u90_mm", "Slip capacity (mm)", slips, "Purples"),
        )
    ]
    for name in rules:
        label = rule_label(name)
        ratio_title = math_text("Q_{m} / ") + label
        ratio = _Panel(f"q_over_{name}", ratio_title, _RATIO_STEPS, "RdBu", name, ratio_labels, True)
        pairs.append((_Panel(f"{name}_kn", f"{label} (kN)", loads, "YlGnBu", name), ratio))
    groups = [pairs[start : start + _PANELS_IN_A_ROW] for start in range(0, len(pairs), _PANELS_IN_A_ROW)]
    return _draw(table, grid, [row for group in groups for row in zip(*group, strict=True)], 2.4)


def unsafe_figure(table: pd.DataFrame, grid: Grid, rules: Sequence[str], tail: float) -> Figure:
    """The probability that a test falls below each rule. ``tail`` is the probability at which it is clipped."""
    steps = [tail, *(step for step in _PROBABILITY_STEPS if tail + 1e-9 < step < 1 - tail - 1e-9), 1 - tail]
    labels = [f"{100 * step:.3g} %" for step in steps]
    labels[0], labels[-1] = f"≤ {labels[0]}", f"≥ {labels[-1]}"
    panels = [
        _Panel(
            f"prob_below_{name}",
            f"Probability of a test below {rule_label(name)}",
            steps,
            "YlOrRd",
            name,
            labels,
        )
        for name in rules
    ]
    return _draw(table, grid, [panels[start : start + 2] for start in range(0, len(panels), 2)], 3.1)


def _round_steps(values: NDArray[np.float64]) -> list[float]:
    """Round steps for a colour scale, so that values can be read from it."""
    low, high = np.nanmin(values), np.nanmax(values)
    margin = 0.01 * (high - low < 0.01)
    return list(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low - margin, high + margin))


def _draw(table: pd.DataFrame, grid: Grid, rows: Sequence[Sequence[_Panel]], row_height_in: float) -> Figure:
    figure = new_figure(9.5, 0.5 + row_height_in * len(rows))
    places = figure.add_gridspec(len(rows), len(rows[0]))
    key: dict[str, Patch] = {}
    for row, panels in enumerate(rows):
        for column, panel in enumerate(panels):
            axes = figure.add_subplot(places[row, column])
            _fill(axes, table, grid, panel)
            key |= _mark_regions(axes, table, grid, panel)
            axes.set(xlim=grid.x[[0, -1]], ylim=grid.y[[0, -1]])
            axes.set_title(panel.title, fontsize="medium")
            axes.tick_params(labelsize="small")
            if row == len(rows) - 1:
                axes.set_xlabel(axis_label(grid.x_name), fontsize="small")
            if column == 0:
                axes.set_ylabel(axis_label(grid.y_name).replace(" (−", "\n(−"), fontsize="small")
    if key:
        figure.legend(
            key.values(),
            key,
            loc="outside lower center",
            ncols=3,
            frameon=False,
            fontsize="small",
            handleheight=1.6,
        )
    return figure


def _fill(axes: Axes, table: pd.DataFrame, grid: Grid, panel: _Panel) -> None:
    values = table[panel.column].to_numpy().reshape(len(grid.y), len(grid.x))
    if np.isnan(values).all():
        return
    # Gaps are filled, and covered afterwards, or the contours would end in a staircase.
    nearest = ndimage.distance_transform_edt(np.isnan(values), return_distances=False, return_indices=True)
    values = values[tuple(nearest)]
    if not panel.is_open_ended:
        values = values.clip(panel.steps[0] + 1e-9, panel.steps[-1] - 1e-9)
    extend: Literal["both", "neither"] = "both" if panel.is_open_ended else "neither"
    # The darkest colours would hide the hatching.
    shades = np.linspace(0.15, 0.85, 256) if panel.is_open_ended else np.linspace(0, 0.7, 256)
    colours = ListedColormap(colormaps[panel.colours](shades))
    norm = BoundaryNorm(panel.steps, 256, extend=extend)
    filled = axes.contourf(grid.x, grid.y, values, panel.steps, cmap=colours, norm=norm, extend=extend)
    if crossed := [step for step in panel.steps if values.min() < step < values.max()]:
        axes.contour(grid.x, grid.y, values, crossed, colors="#444444", linewidths=0.4, zorder=1)
    bar = axes.figure.colorbar(filled, ax=axes, pad=0.02)
    if panel.labels:
        bar.set_ticks(panel.steps, labels=panel.labels)
    bar.ax.tick_params(labelsize="small")


def _mark_regions(axes: Axes, table: pd.DataFrame, grid: Grid, panel: _Panel) -> dict[str, Patch]:
    """Hatch what is extrapolated and cover what has no value. Returns the legend's entries for them."""
    empty = table[panel.column].isna().to_numpy()
    hatched = {_OUTSIDE: outside_domain(table)}
    if panel.rule:
        hatched[_INVALID] = ~table[f"{panel.rule}_in_range"].to_numpy(dtype=bool, na_value=True)
    key = {}
    for (label, hatch), marked in hatched.items():
        if (marked & ~empty).any():
            region = axes.contourf(
                grid.x, grid.y, _blurred(marked, grid), [_EDGE, 2], colors="none", hatches=[hatch]
            )
            region.set(edgecolor=_HATCH_COLOUR, linewidth=0)
            key[label] = Patch(facecolor="white", edgecolor="grey", hatch=hatch)
    if empty.any():
        axes.contourf(grid.x, grid.y, _blurred(empty, grid), [_EDGE, 2], colors=_NO_VALUE)
        key[_IMPOSSIBLE] = Patch(facecolor=_NO_VALUE)
    return key


def _blurred(marked: NDArray[np.bool_], grid: Grid) -> NDArray[np.float64]:
    """A mask whose contour at ``_EDGE`` is smooth, and still takes in every marked point."""
    mask = marked.reshape(len(grid.y), len(grid.x)).astype(float)
    blurred = ndimage.gaussian_filter(mask, np.array(mask.shape) / 50, mode="nearest")
    return np.maximum(blurred, 1.05 * _EDGE * mask)
