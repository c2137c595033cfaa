"""The stage behind ``studslip simulate``: connections through the 3D solver, one after another."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from surrogate.fe.analysis import AnalysisError, Result, analyse
from surrogate.fe.settings import Settings
from surrogate.inputs.batch import to_connections
from surrogate.inputs.connection import defaults_note
from surrogate.inputs.fields import INPUT_COLUMNS

MOST_PLOTTED = 8

_COLUMNS = [
    *("fe_q_m_kn", "fe_s_m_mm", "fe_s_u_mm", "failure", "elements", "steps", "seconds", "kinetic_ratio"),
    *("hourglass_ratio", "fe_s_u90_mm", "fe_stiffness_kn_per_mm"),
    *("root_shear_kn", "root_tension_kn", "root_moment_knm", "sheet_weld_kn", "friction_kn", "notes"),
]


def simulate(
    frame: pd.DataFrame,
    settings: Settings,
    plot: Path | None,
    vtk: Path | None,
    report: Callable[[str], None],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Analyse each row. Returns the results and every step of the curves; a failed run has only a note."""
    summaries: list[dict[str, float | str]] = []
    histories = []
    plotted: list[tuple[int, Result]] = []
    for row, connection in zip(frame.index + 1, to_connections(frame), strict=True):
        try:
            result = analyse(connection.design, settings, keep_frames=bool(plot or vtk))
        except AnalysisError as error:
            report(f"row {row}: no result: {error}")
            summaries.append({"notes": f"no result: {error}"})
            continue
        report(f"row {row}: {result.measures.q_m_kn:.1f} kN, in {result.seconds:.1f} s")
        notes = [defaults_note(connection.design.defaults, also=INPUT_COLUMNS)]
        if not result.measures.s_u_reached:
            notes.append("the curve does not fall to 0.8 Q_m: s_u is at least 15 mm")
        summaries.append(result.summary() | {"notes": "; ".join(filter(None, notes))})
        histories.append(result.history.assign(row=row)[["row", *result.history]])
        if plot and len(plotted) < MOST_PLOTTED:
            plotted.append((row, result))
        if vtk:
            from surrogate.fe.vtk import write_frames

            write_frames(result, vtk / f"row-{row}" if len(frame) > 1 else vtk)
    if plot and plotted:
        from surrogate.output.plots.analysis import analysis_figure
        from surrogate.output.plots.figure import save

        save(analysis_figure(plotted), plot)
        if len(histories) > MOST_PLOTTED:
            report(f"the plot shows only the first {MOST_PLOTTED} results")
    summary = pd.DataFrame(summaries, index=frame.index, columns=_COLUMNS).astype(
        {"elements": "Int64", "steps": "Int64"}
    )
    return summary, pd.concat(histories) if histories else pd.DataFrame(columns=["row", "slip_mm", "load_kn"])
