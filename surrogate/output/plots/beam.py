"""The dowel's history: load against slip, and against the shank's strains."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from surrogate.output.plots.figure import GREY, PALETTE, new_figure


def history_figure(steps: pd.DataFrame) -> Figure:
    """Draw the step table of ``simulate_beam``, with a colour for each of its first few rows."""
    figure = new_figure(11.0, 4.0)
    slip, axial, bending = figure.subplots(1, 3, sharey=True)
    runs = steps.groupby("row", sort=False)
    for colour, (row, run) in zip(PALETTE, runs, strict=False):
        slip.plot(run["slip_mm"], run["load_kn"], color=colour, linewidth=1.2, label=f"row {row}")
        for axes, kind in ((axial, "axial"), (bending, "bending")):
            for place, style in (("root", "-"), ("mid", "--")):
                strain = 100 * run[f"{place}_{kind}_strain"]
                axes.plot(strain, run["load_kn"], color=colour, linestyle=style, linewidth=1.2)
    slip.set(xlabel="Slip (mm)", ylabel="Load per stud (kN)")
    axial.set(xlabel="Axial strain (%)")
    bending.set(xlabel="Bending strain (%)")
    for axes in (slip, axial, bending):
        axes.grid(alpha=0.25)
    places = [
        Line2D([], [], color=GREY, label="root"),
        Line2D([], [], color=GREY, ls="--", label="mid-height"),
    ]
    figure.legend(handles=[*slip.get_lines(), *places], loc="outside right center", frameon=False)
    shown = f": the first {len(PALETTE)} of {runs.ngroups} runs" if runs.ngroups > len(PALETTE) else ""
    figure.suptitle(f"Dowel on bearing springs{shown}")
    return figure
