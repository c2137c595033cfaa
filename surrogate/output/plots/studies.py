"""The charts of a design-space study: Sobol' indices, sweeps, Shen's beta and scatter."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from surrogate.curves import MAX_SLIP_MM
from surrogate.output import symbols
from surrogate.output.plots.figure import BLUE, GREY, ORANGE, PALETTE, SKY, new_figure
from surrogate.output.symbols import axis_label, math_text

RESISTANCE = math_text("Q_{m} (kN)")
OUTSIDE = "Outside the training domain"
_IMPOSSIBLE = "Impossible geometry"
_OUTPUTS = {"pred_q_m_kn": math_text("Resistance Q_{m}"), "pred_s_u90_mm": "Slip capacity"}
_SHEN_SIDES = {"C": "Central", "F": "Favourable", "U": "Unfavourable"}


def rule_label(name: str) -> str:
    """A design rule's name in matplotlib's notation."""
    return math_text(symbols.rule(name))


def outside_domain(table: pd.DataFrame) -> NDArray[np.bool_]:
    """Which points lie outside the training domain. A connection that cannot be built is not marked."""
    return ~table["in_domain"].to_numpy(dtype=bool, na_value=True)


def sobol_figure(indices: pd.DataFrame) -> Figure:
    """Bars of both indices for each output, with the variables in the order of the first."""
    outputs = list(indices["output"].unique())
    order = list(indices[indices["output"] == outputs[0]].sort_values("total")["variable"])
    figure = new_figure(9.5, 1.0 + 0.2 * max(len(order), 4))
    panels = figure.subplots(1, len(outputs), sharex=True, sharey=True, squeeze=False)[0]
    places = np.arange(len(order))
    for axes, output in zip(panels, outputs, strict=True):
        own = indices[indices["output"] == output].set_index("variable").loc[order]
        for name, label, shift, colour in (
            ("first_order", "First order", 0.2, SKY),
            ("total", "Total", -0.2, BLUE),
        ):
            axes.barh(
                places + shift,
                own[name],
                0.4,
                color=colour,
                label=label,
                xerr=own[f"{name}_conf"],
                error_kw={"lw": 0.8},
            )
        axes.set_yticks(places, [math_text(symbols.heading(name)) for name in order])
        axes.set_title(_OUTPUTS[output], fontsize="medium")
        _tidy(axes, "Share of variance", grid="x")
    panels[0].set_xlim(left=0)
    panels[0].legend(frameon=False, loc="lower right", fontsize="small")
    return figure


def ratio_indices_figure(indices: pd.DataFrame) -> Figure:
    """Total indices of Q_m over each rule, as a shaded table: a row per rule and a column per variable."""
    outputs = list(indices["output"].unique())
    names = list(indices["variable"].unique())
    total, conf = (indices[name].to_numpy().reshape(len(outputs), -1) for name in ("total", "total_conf"))
    figure = new_figure(9.5, 1.7 + 0.34 * len(outputs))
    axes = figure.add_subplot()
    axes.imshow(total, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    for (row, column), value in np.ndenumerate(total):
        text = f"{value:.2f}\n±{conf[row, column]:.2f}"
        colour = "white" if value > 0.55 else "black"
        axes.text(column, row, text, ha="center", va="center", fontsize=7.5, color=colour)
    headings = [math_text(symbols.heading(name)) for name in names]
    slanted = len(names) > 4
    axes.set_xticks(
        range(len(names)),
        headings,
        rotation=30 * slanted,
        ha="right" if slanted else "center",
        rotation_mode="anchor",
    )
    axes.set_yticks(range(len(outputs)), [rule_label(name.removeprefix("q_over_")) for name in outputs])
    axes.tick_params(labelsize="small")
    axes.set_title(math_text("Total index of Q_{m} / rule"), fontsize="medium")
    return figure


def sweep_figure(table: pd.DataFrame, variable: str, rules: Sequence[str]) -> Figure:
    """Q_m with its interval beside the rules, and the slips, against ``variable``."""
    figure = new_figure(9.5, 2.5 + 0.15 * max(len(rules) - 6, 0))
    load, slip = figure.subplots(1, 2, sharex=True)
    x = table[variable].to_numpy()
    load_band = load.fill_between(
        x, table["pred_q_lo_kn"], table["pred_q_hi_kn"], color=BLUE, alpha=0.15, lw=0
    )
    load.plot(x, table["pred_q_m_kn"], color=BLUE, lw=2.2, label="Surrogate")
    is_dotted = False
    for name, colour in zip(rules, cycle(PALETTE[1:])):
        kn = table[f"{name}_kn"]
        if kn.notna().any():
            in_range = table[f"{name}_in_range"].to_numpy(dtype=bool, na_value=False)
            is_dotted |= bool(kn[~in_range].notna().any())
            load.plot(x, kn, ":", color=colour)
            load.plot(x, kn.where(in_range), color=colour, label=rule_label(name))
    slip_band = slip.fill_between(
        x, table["pred_s_m_lo_mm"], table["pred_s_m_hi_mm"], color=GREY, alpha=0.15, lw=0
    )
    slip.plot(x, table["pred_s_m_mm"], color=GREY, label="Slip at the peak")
    slip.plot(x, table["pred_s_u90_mm"], "--", color="black", label="Slip capacity")
    for axes, label in ((load, RESISTANCE), (slip, "Slip (mm)")):
        axes.set(xlim=(x[0], x[-1]), ylim=(0, None))
        _tidy(axes, axis_label(variable), label)
        _shade(axes, x, outside_domain(table), "///", OUTSIDE if axes is slip else "")
        _shade(axes, x, table["pred_q_m_kn"].isna().to_numpy(), "xxx", _IMPOSSIBLE if axes is slip else "")
    # Far outside the domain the band is wide enough to flatten every line.
    highest_kn = table[["pred_q_m_kn", *(f"{name}_kn" for name in rules)]].max().max()
    load.set_ylim(top=min(load.get_ylim()[1], 2 * highest_kn))
    slip.set_ylim(top=min(slip.get_ylim()[1], 1.03 * MAX_SLIP_MM))
    _sweep_legend(figure, {"Surrogate": load_band, "Slip at the peak": slip_band}, is_dotted)
    return figure


def _sweep_legend(figure: Figure, bands: Mapping[str, Artist], is_dotted: bool) -> None:
    """Show each band under its own line, so that none is taken for another line's."""
    entries: dict[str, Artist | tuple[Artist, Artist]] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries[label] = (bands[label], handle) if label in bands else handle
        if is_dotted:
            entries.setdefault("A rule outside its range", Line2D([], [], ls=":", color=GREY))
    # matplotlib draws a tuple of handles as one entry, which its type stubs leave out.
    figure.legend(  # type: ignore[call-overload]
        entries.values(), list(entries), loc="outside right upper", frameon=False, fontsize="small"
    )


def beta_figure(shen: pd.DataFrame) -> Figure:
    """β against the trough's width for each of Shen's five cases: on both scales, and as printed."""
    figure = new_figure(9.5, 2.8)
    cases = list(shen["case"].unique())
    panels = figure.subplots(1, len(cases), sharey=True)
    for axes, case in zip(panels, cases, strict=True):
        own = shen[shen["case"] == case]
        b_0 = own["b_0_mm"]
        # Bars side by side, since bands would overlap.
        for name, scale, colour, shift_mm in (
            ("beta_shen_scale", "Shen's", BLUE, -2),
            ("beta", "EN 1994's", GREY, 2),
        ):
            reach = own[name] - own[f"{name}_lo"], own[f"{name}_hi"] - own[name]
            label = f"Surrogate, on {scale} scale"
            axes.errorbar(
                b_0 + shift_mm, own[name], reach, fmt="o-", color=colour, ms=4, elinewidth=0.8, label=label
            )
        axes.plot(b_0, own["beta_printed"], "s--", color=ORANGE, ms=4, zorder=3, label="Shen's Table 4")
        axes.set_xticks(b_0)
        axes.set_title(_SHEN_SIDES[case[0]] + ", stiffener" * case.endswith("r"), fontsize="medium")
        _tidy(axes, axis_label("b_0_mm"), "β" if axes is panels[0] else "", grid="y")
    panels[0].set_ylim(bottom=0)
    entries = panels[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    return figure


def scatter_figure(draws: pd.DataFrame, rules_kn: Mapping[str, float]) -> Figure:
    """The histogram and the cumulative distribution of Q_m, with each rule as a line."""
    figure = new_figure(9.5, 2.6)
    density, cumulative = figure.subplots(1, 2, sharex=True)
    for name, label, colour in (
        ("pred_q_m_kn", "Inputs only", BLUE),
        ("q_with_model_error_kn", "Inputs and model error", "black"),
    ):
        density.hist(draws[name], bins=60, density=True, histtype="step", color=colour)
        cumulative.ecdf(draws[name], color=colour, label=label)
    for (name, kn), colour in zip(rules_kn.items(), cycle(PALETTE[1:])):
        density.axvline(kn, ls="--", color=colour)
        cumulative.axvline(kn, ls="--", color=colour, label=f"{rule_label(name)}: {kn:.1f} kN")
    _tidy(density, RESISTANCE, "Density (1/kN)")
    _tidy(cumulative, RESISTANCE, "Share below")
    cumulative.yaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
    figure.legend(loc="outside right upper", frameon=False, fontsize="small")
    return figure


def _tidy(axes: Axes, x_label: str, y_label: str = "", grid: Literal["x", "y", "both"] = "both") -> None:
    axes.set_xlabel(x_label, fontsize="small")
    axes.set_ylabel(y_label, fontsize="small")
    axes.tick_params(labelsize="small")
    axes.set_axisbelow(True)
    axes.grid(axis=grid, alpha=0.3)


def _shade(axes: Axes, x: NDArray[np.float64], marked: NDArray[np.bool_], hatch: str, label: str) -> None:
    """Hatch each run of marked points, as far as half-way to its neighbours."""
    half_step = (x[1] - x[0]) / 2
    for start, stop in np.flatnonzero(np.diff(np.r_[0, marked, 0])).reshape(-1, 2):
        ends = x[start] - half_step, x[stop - 1] + half_step
        axes.axvspan(
            *ends, facecolor="#f2f2f2", edgecolor="#bbbbbb", hatch=hatch, lw=0, zorder=0, label=label
        )
        label = ""
