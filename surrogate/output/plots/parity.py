"""Tests against their predicted resistance, beside EN 1994's k_t and Shen's β·k_t."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from surrogate.evidence.scores import score
from surrogate.output.plots.figure import GREY, diagonal
from surrogate.output.plots.load_slip import scales
from surrogate.output.plots.markers import Markers, legend_below

WIDTH_IN = 9.5


def height_in(results: pd.DataFrame) -> float:
    """The height that the panels and their legend need."""
    return 3.95 + Markers(results).key_height_in(WIDTH_IN)


def draw_parity(
    figure: Figure | SubFigure,
    results: pd.DataFrame,
    level: float,
    units: str = "si",
    title: str = "studslip",
) -> None:
    """Draw measured against predicted resistance, for the model, EN 1994 and β·k_t.

    ``results`` holds ``q_m_kn``, ``pred_q_m_kn``, ``ec4_kn`` and ``beta_kn``, and may hold the interval.
    """
    unit = "kip" if units == "us" else "kN"
    titles = {"pred_q_m_kn": title, "ec4_kn": "EN 1994 $k_t$", "beta_kn": r"$\beta \cdot k_t$"}
    loads = results.reindex(columns=["q_m_kn", *titles, "pred_q_lo_kn", "pred_q_hi_kn"]).astype(float)
    loads /= scales(units)[1]
    markers = Markers(results)
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (column, heading) in zip(panels, titles.items(), strict=True):
        markers.draw(axes, loads[column], loads["q_m_kn"])
        diagonal(axes, 1.25 * np.nanmax(loads[["q_m_kn", *titles]].to_numpy()))
        axes.set(title=heading, xlabel=f"Predicted ({unit})")
        axes.locator_params(nbins=5, steps=[1, 2, 5, 10])
        _write_score(axes, loads["q_m_kn"], loads[column])
    panels[0].set_ylabel(f"Test, per stud ({unit})")
    key = markers.key()
    if loads["pred_q_lo_kn"].notna().any():
        key[f"{100 * level:g} % interval"] = panels[0].hlines(
            loads["q_m_kn"], loads["pred_q_lo_kn"], loads["pred_q_hi_kn"], color="#d4d4d4", lw=0.7, zorder=0
        )
    legend_below(figure, key)


def _write_score(axes: Axes, test: "pd.Series[float]", predicted: "pd.Series[float]") -> None:
    found = score(test, predicted)
    text = f"Test / predicted, n = {found.n}\nmean {found.mean:.2f}" + f", CoV {found.cov:.2f}" * (
        found.n > 1
    )
    text = text if found.n else "Applies to none of these tests"
    axes.text(0.04, 0.96, text, transform=axes.transAxes, va="top", fontsize="small")
    axes.text(0.96, 0.04, "Unsafe side", transform=axes.transAxes, ha="right", fontsize="small", color=GREY)
