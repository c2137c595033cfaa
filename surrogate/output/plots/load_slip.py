"""Predicted load-slip curves with their bands."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from surrogate.output.plots.figure import PALETTE, new_figure, plain
from surrogate.tables.units import INCH_MM, KIP_KN

MAX_CURVES = 3 * len(PALETTE)
_MAX_BANDS = 4
_DASHES = ("-", "--", ":")


def label_axes(axes: Axes, units: str) -> tuple[float, float]:
    """Label slip and load in si or us units, and return what to divide mm and kN by."""
    us = units == "us"
    axes.set_xlabel(f"Slip ({'in' if us else 'mm'})")
    axes.set_ylabel(f"Load per stud ({'kip' if us else 'kN'})")
    axes.grid(alpha=0.3)
    return (INCH_MM, KIP_KN) if us else (1.0, 1.0)


def curves_figure(curves: pd.DataFrame, labels: Mapping[int, str], level: float, units: str = "si") -> Figure:
    """The curves of the rows in ``labels``. Where bands would hide each other, a bar marks each peak's."""
    figure = new_figure(8.5, 4.8)
    axes = figure.add_subplot()
    mm, kn = label_axes(axes, units)
    banded = len(labels) <= _MAX_BANDS
    for place, (row, label) in enumerate(labels.items()):
        curve = curves[curves["row"] == row]
        slip = curve["slip_mm"].to_numpy() / mm
        load, low, high = (curve[name].to_numpy() / kn for name in ("load_kn", "load_lo_kn", "load_hi_kn"))
        colour = PALETTE[place % len(PALETTE)]
        peak = load.argmax()
        axes.plot(slip, load, _DASHES[place // len(PALETTE)], color=colour, label=plain(label))
        axes.plot(slip[peak], load[peak], "o", color=colour, ms=4)
        if banded:
            axes.fill_between(slip, low, high, color=colour, alpha=0.15, lw=0)
        else:
            axes.vlines(slip[peak], low[peak], high[peak], color=colour, lw=0.8, alpha=0.6)
    axes.set_title(
        f"Predicted median, with the {100 * level:g} % {'band' if banded else 'interval at the peak'}"
    )
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    figure.legend(loc="outside right upper", frameon=False, fontsize="small")
    return figure
