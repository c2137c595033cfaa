"""Predicted load-slip curves with their bands, alone or under measured ones."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from surrogate.curves import MAX_SLIP_MM
from surrogate.errors import InputError
from surrogate.inputs.push_tests import CURVE_SLIP_MM, measured_curves
from surrogate.notation.units import INCH_MM, KIP_KN
from surrogate.output.plots.figure import BLUE, GREY, ORANGE, PALETTE, RED, new_figure, plain
from surrogate.output.plots.markers import legend_below
from surrogate.rules import ollgaard_load_kn

MAX_CURVES = 3 * len(PALETTE)
MAX_PANELS = 12
OUTSIDE = "\n(outside the domain)"  # follows the mark of such a connection
_BAND = "#d3e5f2"
_DASHES = ("-", "--", ":")
_PANEL_IN = (3.0, 2.3)


def scales(units: str) -> tuple[float, float]:
    """What to divide mm and kN by, for si or us units."""
    if units not in ("si", "us"):
        raise InputError(f"the units are si or us, not {units!r}")
    return (INCH_MM, KIP_KN) if units == "us" else (1.0, 1.0)


def label_axes(axes: Axes, units: str) -> tuple[float, float]:
    """Label slip and load in si or us units, and return what to divide mm and kN by."""
    us = units == "us"
    axes.set_xlabel(f"Slip ({'in' if us else 'mm'})")
    axes.set_ylabel(f"Load per stud ({'kip' if us else 'kN'})")
    axes.grid(alpha=0.3)
    return scales(units)


def curves_figure(curves: pd.DataFrame, labels: Mapping[int, str], level: float, units: str = "si") -> Figure:
    """The curves of the rows in ``labels``.

    Bands would hide each other, so each has a panel. Beyond ``MAX_PANELS``, a bar marks each peak's interval.
    """
    own = {row: _in_units(curves[curves["row"] == row], units) for row in labels}
    if len(own) > MAX_PANELS:
        return _in_one_panel(own, labels, level, units)
    figure = new_figure(*panels_size_in(len(own)))
    panels = _panels(figure, list(labels.values()), units)
    for axes, (row, curve) in zip(panels, own.items(), strict=True):
        _draw_prediction(axes, curve, level)
        peak = curve["load"].argmax()
        axes.plot(*curve.iloc[peak][["slip", "load"]], "o", color=BLUE, ms=4, label="$Q_m$ at $s_m$")
        for other in (own[key] for key in own if key != row):
            axes.plot(
                other["slip"],
                other["load"],
                color=GREY,
                lw=0.5,
                alpha=0.5,
                zorder=1.5,
                label="Other connections",
            )
    _finish(figure, panels, units)
    return figure


def has_slips(tests: pd.DataFrame) -> "pd.Series[bool]":
    """Which tests report something that can be drawn against slip."""
    return tests.reindex(columns=["curve_kn", "s_m_mm", "s_u90_mm"]).notna().any(axis=1)


def draw_measured(
    figure: Figure | SubFigure,
    tests: pd.DataFrame,
    curves: pd.DataFrame,
    titles: Sequence[str],
    level: float,
    units: str = "si",
    ollgaard: bool = False,
) -> None:
    """Draw each test's measurements over its predicted curve. The ``row`` of ``curves`` counts the tests from 1."""
    mm, kn = scales(units)
    panels = _panels(figure, titles, units)
    reported = tests.reindex(columns=["q_m_kn", "s_m_mm", "s_u90_mm"]).to_numpy(dtype=float, na_value=np.nan)
    for row, (axes, (q_m_kn, s_m_mm, s_u90_mm), load_kn) in enumerate(
        zip(panels, reported, measured_curves(tests), strict=True), start=1
    ):
        curve = _in_units(curves[curves["row"] == row], units)
        _draw_prediction(axes, curve, level)
        if ollgaard:
            slip_mm = MAX_SLIP_MM * np.linspace(0, 1, 100) ** 2
            law = ollgaard_load_kn(curve["load"].max(), slip_mm)
            axes.plot(slip_mm / mm, law, "--", color=ORANGE, lw=1.2, label="Ollgaard")
        if np.isfinite(load_kn).any():
            axes.plot(CURVE_SLIP_MM / mm, load_kn / kn, color=RED, lw=1.4, label="Test")
        if s_m_mm > 0:
            axes.plot(s_m_mm / mm, q_m_kn / kn, "o", color=RED, ms=5, label="Test's peak")
        if s_u90_mm > 0:
            axes.plot(
                s_u90_mm / mm,
                0.9 * q_m_kn / kn,
                "s",
                color=RED,
                mfc="white",
                ms=5,
                label="Test's slip capacity",
            )
    _finish(figure, panels, units)


def panels_size_in(count: int) -> tuple[float, float]:
    """The width and the height that so many panels need."""
    down, across = _grid(count)
    return (6.5, 4.3) if count == 1 else (max(across * _PANEL_IN[0], 7) + 0.5, down * _PANEL_IN[1] + 0.9)


def _grid(count: int) -> tuple[int, int]:
    across = 2 if count == 4 else 4 if count in (7, 8) or count > 9 else min(count, 3)
    return math.ceil(count / across), across


def _panels(figure: Figure | SubFigure, titles: Sequence[str], units: str) -> list[Axes]:
    """Panels on one scale, labelled along the left and the lower edge."""
    down, across = _grid(len(titles))
    panels: list[Axes] = []
    for place, title in enumerate(titles):
        first = panels[0] if panels else None
        axes = figure.add_subplot(down, across, place + 1, sharex=first, sharey=first)
        label_axes(axes, units)
        axes.locator_params(nbins=5, steps=[1, 2, 5, 10])
        axes.set_title(plain(title), fontsize="medium")
        if place % across:
            axes.set_ylabel("")
            axes.tick_params(labelleft=False)
        if place + across < len(titles):
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)
        panels.append(axes)
    return panels


def _finish(figure: Figure | SubFigure, panels: Sequence[Axes], units: str) -> None:
    last = max(axes.dataLim.x1 for axes in panels)
    end = MAX_SLIP_MM / scales(units)[0]
    # A test may slip further than the model goes.
    panels[0].set_xlim(0, 1.04 * last if last > 1.001 * end else end)
    panels[0].set_ylim(0, 1.05 * max(axes.dataLim.y1 for axes in panels))
    legend: dict[str, Artist] = {}
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    legend_below(figure, legend)


def _in_units(curve: pd.DataFrame, units: str) -> pd.DataFrame:
    mm, kn = scales(units)
    columns = {"slip": curve["slip_mm"] / mm, "load": curve["load_kn"] / kn}
    return pd.DataFrame(columns | {"low": curve["load_lo_kn"] / kn, "high": curve["load_hi_kn"] / kn})


def _draw_prediction(axes: Axes, curve: pd.DataFrame, level: float) -> None:
    axes.plot(curve["slip"], curve["load"], color=BLUE, label="Predicted median")
    axes.fill_between(
        curve["slip"], curve["low"], curve["high"], color=_BAND, lw=0, label=f"{100 * level:g} % band"
    )


def _in_one_panel(
    curves: Mapping[int, pd.DataFrame], labels: Mapping[int, str], level: float, units: str
) -> Figure:
    figure = new_figure(9, 4.8)
    axes = figure.add_subplot()
    label_axes(axes, units)
    for place, curve in enumerate(curves.values()):
        colour = PALETTE[place % len(PALETTE)]
        peak = curve.iloc[curve["load"].argmax()]
        dashes = _DASHES[place // len(PALETTE)]
        axes.plot(curve["slip"], curve["load"], dashes, color=colour)
        axes.plot(peak["slip"], peak["load"], "o", color=colour, ms=4)
        axes.vlines(peak["slip"], peak["low"], peak["high"], color=colour, lw=0.8, alpha=0.6)
    axes.set_title(f"Predicted median, with the {100 * level:g} % interval at the peak")
    axes.set(xlim=(0, MAX_SLIP_MM / scales(units)[0]), ylim=0)
    # Labels are passed in, as matplotlib leaves out of a legend any line whose own label starts with an underscore.
    medians = axes.lines[::2]
    figure.legend(
        medians,
        [plain(label).replace("\n", " ") for label in labels.values()],
        loc="outside right upper",
        frameon=False,
        fontsize="small",
    )
    return figure
