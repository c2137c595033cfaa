"""A composite beam's slip along the span, and its load against deflection."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from surrogate.output.plots.figure import BLUE, GREY, RED, new_figure, plain
from surrogate.tables.units import INCH_MM, KIP_KN

if TYPE_CHECKING:
    from surrogate.design.beams import BeamAnalysis

MAX_BEAMS = 8
_FOOT_M = 0.3048
# For slips, the span and the load: the unit's name, and its size in mm, m or kN/m.
_UNITS = {
    "si": (("mm", 1.0), ("m", 1.0), ("kN/m", 1.0)),
    "us": (("in", INCH_MM), ("ft", _FOOT_M), ("kip/ft", KIP_KN / _FOOT_M)),
}


def beams_figure(beams: Mapping[str, "BeamAnalysis"], units: str = "si") -> Figure:
    """A pair of plots for each beam, under its label."""
    figure = new_figure(10.5, 3.7 * len(beams))
    panels = figure.subfigures(len(beams), squeeze=False)[:, 0]
    for panel, (label, beam) in zip(panels, beams.items(), strict=True):
        outside = "" if beam.result.in_domain else " (outside the model's domain)"
        panel.suptitle(plain(f"{label}: degree {beam.result.degree:.2f}, {beam.result.outcome}{outside}"))
        left, right = panel.subplots(1, 2)
        _slips(left, beam, units)
        _path(right, beam, units)
        for axes in (left, right):
            axes.grid(alpha=0.3)
            axes.set_xlim(left=0)
            axes.set_ylim(bottom=0)
            axes.legend(fontsize="small")
    return figure


def _slips(axes: Axes, beam: "BeamAnalysis", units: str) -> None:
    (small, mm), (long, m), _ = _UNITS[units]
    x = beam.slips["x_m"] / m
    limit = "at the peak load" if np.isnan(beam.result.slip_demand_mm) else "at $M_{Rd}$"
    axes.plot(x, beam.slips["at_limit_mm"] / mm, "o-", color=RED, ms=3, label=limit)
    axes.plot(x, beam.slips["under_load_mm"] / mm, "o-", color=BLUE, ms=3, label="under the load")
    axes.axhline(beam.result.pred_s_u90_mm / mm, color=GREY, ls="--", label="median slip capacity")
    axes.set(xlabel=f"From the support to mid-span ({long})", ylabel=f"Slip ({small})")
    axes.set_xlim(right=beam.span_m / 2 / m)


def _path(axes: Axes, beam: "BeamAnalysis", units: str) -> None:
    (small, mm), _, (line, kn_per_m) = _UNITS[units]
    axes.plot(beam.path["deflection_mm"] / mm, beam.path["load_kn_per_m"] / kn_per_m, color=GREY)
    axes.axhline(beam.load_at_m_rd_kn_per_m / kn_per_m, color=RED, ls="--", label="$M_{Rd}$")
    axes.plot(
        beam.result.deflection_mm / mm, beam.load_kn_per_m / kn_per_m, "o", color=BLUE, label="the load"
    )
    axes.set(xlabel=f"Deflection at mid-span ({small})", ylabel=f"Load ({line})")
