"""The solver against published results."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from surrogate.curves import FE_SLIP_MM
from surrogate.output.plots.figure import PALETTE, diagonal, new_figure

_MEASURED = {"tests": "Tests", "means": "Means of solid-slab tests"}


def parity_figure(solved: Mapping[str, pd.DataFrame]) -> Figure:
    figure = new_figure(13, 4.3)
    published, tested, by_diameter = figure.subplots(1, 3)
    for (name, cases), colour in zip(solved.items(), PALETTE, strict=False):
        axes = tested if name in _MEASURED else published
        axes.plot(
            cases.fe_q_m_kn,
            cases.q_m_kn,
            "o",
            ms=3.5,
            color=colour,
            label=_MEASURED.get(name, name.capitalize()),
        )
    for axes, source, top_kn in ((published, "Published FE", 260), (tested, "Test", 310)):
        diagonal(axes, top_kn)
        axes.set(xlabel="Our solver (kN)", ylabel=f"{source} (kN)")
        axes.legend()
    by_diameter.plot(solved["tests"].d_mm, solved["tests"].ratio, "o", ms=3.5, color=PALETTE[3])
    by_diameter.axhline(1, color="grey", lw=0.8)
    by_diameter.set(xlabel="Stud diameter (mm)", ylabel="Test / our solver")
    return figure


def curves_figure(typical: pd.DataFrame) -> Figure:
    figure = new_figure(8, 4.2)
    axes = figure.subplots()
    for (name, case), colour in zip(typical.dropna(subset="load_kn").iterrows(), PALETTE, strict=False):
        axes.plot(
            FE_SLIP_MM, case.load_kn, color=colour, label=f"{name}: {case.fe_failure.replace('_', ' ')}"
        )
    axes.set(xlabel="Slip (mm)", ylabel="Load per stud (kN)", xlim=0, ylim=0)
    figure.legend(loc="outside right center", fontsize=8)
    return figure
