"""Measured records with their envelopes, so that a reduction can be checked by eye."""

import math
from collections.abc import Sequence

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from surrogate.output.plots.figure import BLUE, GREEN, GREY, RED, new_figure, plain
from surrogate.output.plots.load_slip import label_axes
from surrogate.records.envelope import Envelope
from surrogate.records.trace import Trace


def records_figure(
    tests: pd.DataFrame, traces: Sequence[Trace], envelopes: Sequence[Envelope], units: str = "si"
) -> Figure:
    """A panel per test: readings, envelope, peak, and the series' P_Rk with the slip at it."""
    across = min(len(tests), 3)
    down = math.ceil(len(tests) / across)
    figure = new_figure(max(4.2 * across, 6), 3.6 * down + 0.4)
    legend: dict[str, Artist] = {}
    for place, (test, readings, curve) in enumerate(
        zip(tests.to_dict("records"), traces, envelopes, strict=True)
    ):
        axes = figure.add_subplot(down, across, place + 1)
        mm, kn = label_axes(axes, units)
        axes.plot(
            readings.slip_mm / mm, readings.load_kn / kn, color=GREY, lw=0.6, alpha=0.6, label="readings"
        )
        axes.plot(curve.slip_mm / mm, curve.load_kn / kn, color=BLUE, lw=1.6, label="envelope")
        axes.plot(test["s_m_mm"] / mm, test["q_m_kn"] / kn, "o", color=RED, label="$Q_m$ at $s_m$")
        if not math.isnan(test["p_rk_kn"]):
            axes.axhline(test["p_rk_kn"] / kn, color=GREEN, ls="--", lw=1, label="$P_{Rk}$ of the series")
            axes.plot(
                test["slip_at_p_rk_mm"] / mm, test["p_rk_kn"] / kn, "s", color=GREEN, label=r"$\delta_u$"
            )
        axes.set_title(plain(test["specimen"]))
        axes.set_ylim(bottom=0)
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    figure.legend(handles=legend.values(), loc="outside lower center", ncols=5, frameon=False)
    return figure
