"""The two-variable maps of a design-space study."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from surrogate.output.plots.figure import new_figure
from surrogate.output.plots.studies import OUTSIDE, RESISTANCE, SLIP_CAPACITY, axis_label, outside_domain
from surrogate.rules import RULES

_NO_VALUE = "#c8c8c8"
_OUTSIDE_HATCH = "///"
_RULE_HATCH = ".."
_RATIO_TICKS = (0.5, 0.67, 0.8, 1, 1.25, 1.5, 2)
_PROBABILITY_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95)


class Grid(NamedTuple):
    """The axes of a table that has a row per point, with x running fastest."""

    x_name: str
    x: np.ndarray
    y_name: str
    y: np.ndarray


def resistance_figure(table: pd.DataFrame, grid: Grid, rules: Sequence[str]) -> Figure:
    """Q_m and slip capacity, then a row per rule: its resistance on Q_m's scale, and the ratio."""
    figure = new_figure(9.5, 0.4 + 3.2 * (1 + len(rules)))
    (load, slip), *rows = figure.subplots(1 + len(rules), 2, squeeze=False)
    loads = table[["pred_q_m_kn", *(f"{name}_kn" for name in rules)]]
    load_scale = _bands(loads.to_numpy(), "summer")
    _panel(load, table, grid, "pred_q_m_kn", RESISTANCE, **load_scale)
    _panel(
        slip,
        table,
        grid,
        "pred_s_u90_mm",
        SLIP_CAPACITY,
        **_bands(table["pred_s_u90_mm"].to_numpy(), "Wistia"),
    )
    for name, (own, ratio) in zip(rules, rows, strict=True):
        label = RULES[name].label
        _panel(own, table, grid, f"{name}_kn", f"{label} (kN)", name, **load_scale)
        scale = {"norm": LogNorm(_RATIO_TICKS[0], _RATIO_TICKS[-1]), "cmap": "coolwarm_r"}
        bar = _panel(ratio, table, grid, f"q_over_{name}", f"$Q_m$ / {label}", name, "both", **scale)
        bar.set_ticks(_RATIO_TICKS, labels=[f"{tick:g}" for tick in _RATIO_TICKS])
        bar.minorticks_off()
    _legend(figure)
    return figure


def unsafe_figure(table: pd.DataFrame, grid: Grid, rules: Sequence[str], tail: float) -> Figure:
    """``tail`` is the probability at which the values are clipped."""
    columns = min(len(rules), 2)
    rows = (len(rules) + 1) // 2
    figure = new_figure(9.5, 0.4 + 3.7 * rows)
    steps = [tail, *(step for step in _PROBABILITY_STEPS if tail + 1e-9 < step < 1 - tail - 1e-9), 1 - tail]
    labels = [f"{100 * step:.3g} %" for step in steps]
    for place, name in enumerate(rules, 1):
        axes = figure.add_subplot(rows, columns, place)
        title = f"P($Q_m$ < {RULES[name].label})"
        scale: dict[str, Any] = {"norm": BoundaryNorm(steps, 215, clip=True), "cmap": "YlOrRd"}
        bar = _panel(axes, table, grid, f"prob_below_{name}", title, name, **scale)
        bar.set_ticks(steps, labels=[f"≤ {labels[0]}", *labels[1:-1], f"≥ {labels[-1]}"])
    _legend(figure)
    return figure


def _bands(values: np.ndarray, colours: str) -> dict[str, Any]:
    """A colour scale in round steps, so that values can be read from it."""
    steps = MaxNLocator(14, steps=[1, 2, 5, 10]).tick_values(
        np.nanmin(values) - 0.01, np.nanmax(values) + 0.01
    )
    return {"norm": BoundaryNorm(steps, 256), "cmap": colours}


def _panel(
    axes: Axes,
    table: pd.DataFrame,
    grid: Grid,
    column: str,
    title: str,
    rule: str | None = None,
    extend: str = "neither",
    **scale: Any,
) -> Any:
    """Draw one column, and return its colour bar."""
    shape = len(grid.y), len(grid.x)
    values = np.ma.masked_invalid(table[column].to_numpy().reshape(shape))
    mesh = axes.pcolormesh(grid.x, grid.y, values, shading="nearest", **scale)
    hatched = {_OUTSIDE_HATCH: outside_domain(table)}
    if rule:
        hatched[_RULE_HATCH] = ~table[f"{rule}_in_range"].to_numpy(dtype=bool, na_value=True)
    for hatch, marked in hatched.items():
        if marked.any():
            share = marked.reshape(shape).astype(float)
            region = axes.contourf(grid.x, grid.y, share, [0.5, 1.5], colors="none", hatches=[hatch])
            region.set(edgecolor="#00000070", linewidth=0)
    axes.set(title=title, xlabel=axis_label(grid.x_name), ylabel=axis_label(grid.y_name), facecolor=_NO_VALUE)
    axes.set(xlim=grid.x[[0, -1]], ylim=grid.y[[0, -1]])
    return axes.figure.colorbar(mesh, ax=axes, extend=extend)


def _legend(figure: Figure) -> None:
    handles = [
        Patch(facecolor="white", edgecolor="grey", hatch=_OUTSIDE_HATCH, label=OUTSIDE),
        Patch(facecolor="white", edgecolor="grey", hatch=_RULE_HATCH, label="Outside the rule's validity"),
        Patch(facecolor=_NO_VALUE, label="Impossible, or the rule does not apply"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize="small")
