"""A composite beam's slip along the span, and its load against deflection."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from surrogate.notation.units import FOOT_M, INCH_MM, KIP_KN
from surrogate.output.plots.figure import BLUE, GREY, RED, new_figure, plain
from surrogate.output.symbols import math_text

if TYPE_CHECKING:
    from surrogate.beams.results import BeamAnalysis

MAX_BEAMS = 8
# For slips, the span and the load: the unit's name, and its size in mm, m or kN/m.
_UNITS = {
    "si": (("mm", 1.0), ("m", 1.0), ("kN/m", 1.0)),
    "us": (("in", INCH_MM), ("ft", FOOT_M), ("kip/ft", KIP_KN / FOOT_M)),
}


def beams_figure(beams: Mapping[str, "BeamAnalysis"], units: str = "si") -> Figure:
    """A pair of plots for each beam, under its label, with one legend below them all."""
    figure = new_figure(10, 0.4 + 3.2 * len(beams))
    grid = figure.subplots(len(beams), 2, squeeze=False, gridspec_kw={"hspace": 0.08})
    for (left, right), (label, beam) in zip(grid, beams.items(), strict=True):
        result = beam.result
        verdict = "passes" if result.verdict == "pass" else f"fails in {result.governs}"
        left.set_title(
            plain(f"{label}\nCode: {verdict}, with η = {result.degree:.2f}"), loc="left", size="medium"
        )
        outside = "" if result.in_domain else ", outside the model's domain"
        outcome = result.outcome.replace("M_Rd", _resistance(beam))
        right.set_title(f"Analysis: {outcome}{outside}", loc="left", size="medium")
        _slips(left, beam, units)
        _path(right, beam, units)
        for axes in (left, right):
            axes.grid(alpha=0.3)
            axes.set_xlim(left=0)
            axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
            axes.spines[["top", "right"]].set_visible(False)
    figure.align_ylabels()
    limit = " or ".join(dict.fromkeys(map(_resistance, beams.values())))
    keys = [
        Line2D([], [], color=BLUE, marker="o", ms=4, label="In service, or under the load as given"),
        Line2D([], [], color=RED, marker="o", ms=4, label=f"At {limit}, or at the peak if that is less"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=2, frameon=False)
    return figure


def _resistance(beam: "BeamAnalysis") -> str:
    """The symbol of the moment resistance in the beam's design code: M_Rd or φM_n."""
    return math_text(beam.checked.code.moments[1])


def _level(axes: Axes, value: float, name: str) -> None:
    axes.axhline(value, color=GREY, ls="--", lw=1)
    axes.annotate(
        name,
        (0.01, value),
        (0, 3),
        xycoords=("axes fraction", "data"),
        textcoords="offset points",
        color=GREY,
        fontsize="small",
    )


def _slips(axes: Axes, beam: "BeamAnalysis", units: str) -> None:
    (small, mm), (long, m), _ = _UNITS[units]
    x = beam.slips["x_m"] / m
    axes.plot(x, beam.slips["at_limit_mm"] / mm, "o-", color=RED, ms=3)
    axes.plot(x, beam.slips["under_load_mm"] / mm, "o-", color=BLUE, ms=3)
    if beam.analysis:
        _level(axes, beam.result.pred_s_u90_mm / mm, "Median slip capacity")
    axes.set(xlabel=f"From the support to mid-span ({long})", ylabel=f"Slip ({small})")
    axes.set_xlim(right=beam.span_m / 2 / m)


def _path(axes: Axes, beam: "BeamAnalysis", units: str) -> None:
    (small, mm), _, (line, kn_per_m) = _UNITS[units]
    axes.plot(beam.path["deflection_mm"] / mm, beam.path["load_kn_per_m"] / kn_per_m, color="black", lw=1.4)
    _level(axes, beam.load_at_m_rd_kn_per_m / kn_per_m, _resistance(beam))
    if found := beam.analysis:
        for point, colour in ((found.in_service, BLUE), (found.at_limit, RED)):
            if point:
                axes.plot(point.deflection_mm / mm, point.load_n_per_mm / kn_per_m, "o", color=colour)
    kind = "Equivalent uniform load" if beam.checked.pattern.point_n else "Load"
    axes.set(xlabel=f"Deflection at mid-span ({small})", ylabel=f"{kind} ({line})")
