"""The charts of a design-space study: Sobol' indices, sweeps, Shen's beta and scatter."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from surrogate.curves import MAX_SLIP_MM
from surrogate.output.plots.figure import BLUE, GREY, ORANGE, PALETTE, SKY, new_figure
from surrogate.rules import RULES

RESISTANCE = "$Q_m$ (kN)"
SLIP_CAPACITY = "Slip capacity at 0.9 $Q_m$ (mm)"
OUTSIDE = "Outside the training domain"
IMPOSSIBLE = "Impossible geometry"
_OUTPUTS = {"pred_q_m_kn": RESISTANCE, "pred_s_u90_mm": SLIP_CAPACITY}
_AXIS_LABELS = {
    "offset_share": "offset_share (−1 unfavourable, +1 favourable)",
    "e_mm": "e_mm (large is favourable)",
}


def axis_label(variable: str) -> str:
    return _AXIS_LABELS.get(variable, variable)


def outside_domain(table: pd.DataFrame) -> np.ndarray:
    return ~table["in_domain"].to_numpy(dtype=bool, na_value=True)


def sobol_figure(indices: pd.DataFrame) -> Figure:
    """Bars of both indices for each output, with the variables in the order of the first."""
    outputs = list(indices["output"].unique())
    order = list(indices[indices["output"] == outputs[0]].sort_values("total")["variable"])
    figure = new_figure(9, 1.6 + 0.33 * len(order))
    panels = figure.subplots(1, len(outputs), sharex=True, sharey=True, squeeze=False)[0]
    places = np.arange(len(order))
    for axes, output in zip(panels, outputs, strict=True):
        own = indices[indices["output"] == output].set_index("variable").loc[order]
        for name, label, shift, colour in (
            ("first_order", "First order", 0.2, SKY),
            ("total", "Total", -0.2, BLUE),
        ):
            axes.barh(places + shift, own[name], 0.4, xerr=own[f"{name}_conf"], color=colour, label=label)
        axes.set(title=_OUTPUTS[output], xlabel="Share of variance", yticks=places, yticklabels=order)
        axes.grid(axis="x", alpha=0.3)
    panels[0].legend(frameon=False, loc="lower right")
    return figure


def ratio_indices_figure(indices: pd.DataFrame) -> Figure:
    """Total indices as a shaded table: a row per rule and a column per variable."""
    outputs = list(indices["output"].unique())
    names = list(indices["variable"].unique())
    total, conf = (indices[name].to_numpy().reshape(len(outputs), -1) for name in ("total", "total_conf"))
    figure = new_figure(9, 1.4 + 0.42 * len(outputs))
    axes = figure.add_subplot()
    axes.imshow(total, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    for (row, column), value in np.ndenumerate(total):
        text = f"{value:.2f}\n±{conf[row, column]:.2f}"
        colour = "white" if value > 0.55 else "black"
        axes.text(column, row, text, ha="center", va="center", fontsize=7.5, color=colour)
    axes.set_xticks(range(len(names)), names, rotation=35, ha="right")
    axes.set_yticks(range(len(outputs)), [RULES[name.removeprefix("q_over_")].label for name in outputs])
    axes.set_title("Total index of $Q_m$ / rule")
    return figure


def sweep_figure(table: pd.DataFrame, variable: str, rules: Sequence[str]) -> Figure:
    figure = new_figure(9.5, 4.2)
    load, slip = figure.subplots(1, 2, sharex=True)
    x = table[variable].to_numpy()
    load.fill_between(x, table["pred_q_lo_kn"], table["pred_q_hi_kn"], color=BLUE, alpha=0.18, lw=0)
    load.plot(x, table["pred_q_m_kn"], color=BLUE, lw=2.2, label="Surrogate")
    for name, colour in zip(rules, cycle(PALETTE[1:])):
        kn = table[f"{name}_kn"]
        if kn.notna().any():
            in_range = table[f"{name}_in_range"].to_numpy(dtype=bool, na_value=False)
            load.plot(x, kn, ":", color=colour)
            load.plot(x, kn.where(in_range), color=colour, label=RULES[name].label)
    slip.fill_between(x, table["pred_s_m_lo_mm"], table["pred_s_m_hi_mm"], color=GREY, alpha=0.18, lw=0)
    slip.plot(x, table["pred_s_m_mm"], color=GREY, label="Slip at the peak")
    slip.plot(x, table["pred_s_u90_mm"], "--", color="black", label="Slip capacity at 0.9 $Q_m$")
    for axes, label in ((load, RESISTANCE), (slip, "Slip (mm)")):
        axes.set(xlabel=axis_label(variable), ylabel=label, xlim=(x[0], x[-1]), ylim=(0, None))
        axes.grid(alpha=0.3)
        _shade(axes, x, outside_domain(table), "///", OUTSIDE if axes is slip else "")
        _shade(axes, x, table["pred_q_m_kn"].isna().to_numpy(), "xxx", IMPOSSIBLE if axes is slip else "")
    # Far outside the domain the band is wide enough to flatten every line.
    highest_kn = table[["pred_q_m_kn", *(f"{name}_kn" for name in rules)]].max().max()
    load.set_ylim(top=min(load.get_ylim()[1], 2 * highest_kn))
    slip.set_ylim(top=min(slip.get_ylim()[1], 1.03 * MAX_SLIP_MM))
    figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize="small")
    return figure


def _shade(axes: Axes, x: np.ndarray, marked: np.ndarray, hatch: str, label: str) -> None:
    """Hatch each run of marked points, as far as half-way to its neighbours."""
    half_step = (x[1] - x[0]) / 2
    for start, stop in np.flatnonzero(np.diff(np.r_[0, marked, 0])).reshape(-1, 2):
        ends = x[start] - half_step, x[stop - 1] + half_step
        axes.axvspan(
            *ends, facecolor="#f2f2f2", edgecolor="#bbbbbb", hatch=hatch, lw=0, zorder=0, label=label
        )
        label = ""


def beta_figure(shen: pd.DataFrame) -> Figure:
    figure = new_figure(9.5, 3.4)
    cases = list(shen["case"].unique())
    panels = figure.subplots(1, len(cases), sharey=True)
    for axes, case in zip(panels, cases, strict=True):
        own = shen[shen["case"] == case]
        b_0 = own["b_0_mm"]
        for name, scale, colour in (("beta_shen_scale", "Shen's", BLUE), ("beta", "EN 1994's", GREY)):
            axes.fill_between(b_0, own[f"{name}_lo"], own[f"{name}_hi"], color=colour, alpha=0.16, lw=0)
            axes.plot(b_0, own[name], "o-", color=colour, label=f"Surrogate, on {scale} scale")
        axes.plot(b_0, own["beta_printed"], "s--", color=ORANGE, label="Shen's Table 4")
        axes.set(title=case, xlabel="b_0_mm", xticks=b_0)
        axes.grid(alpha=0.3)
    panels[0].set(ylabel="β", ylim=(0, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def scatter_figure(draws: pd.DataFrame, rules_kn: Mapping[str, float]) -> Figure:
    figure = new_figure(9.5, 3.9)
    density, cumulative = figure.subplots(1, 2, sharex=True)
    for name, label, colour in (
        ("q_with_model_error_kn", "Inputs and model error", GREY),
        ("pred_q_m_kn", "Inputs only", BLUE),
    ):
        density.hist(draws[name], bins=40, density=True, color=colour, alpha=0.55, label=label)
        cumulative.ecdf(draws[name], color=colour)
    for (name, kn), colour in zip(rules_kn.items(), cycle(PALETTE[1:])):
        density.axvline(kn, ls="--", color=colour, label=f"{RULES[name].label}: {kn:.1f} kN")
        cumulative.axvline(kn, ls="--", color=colour)
    density.set(xlabel=RESISTANCE, ylabel="Density (1/kN)")
    cumulative.set(xlabel=RESISTANCE, ylabel="Share below")
    cumulative.yaxis.set_major_formatter(PercentFormatter(1))
    cumulative.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize="small")
    return figure
