"""``studslip simulate``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.failures import say
from pipelines.cli.inputs import Source
from pipelines.cli.outputs import Output
from pipelines.cli.views import Column, View

_VIEW = View(
    [
        Column("Q_m", "fe_q_m_kn"),
        Column("s_m", "fe_s_m_mm"),
        Column("slip", "fe_s_u90_mm"),
        Column("failure", "failure"),
    ],
    "Per stud, by the solver alone. s_m is the slip at the peak, and slip the slip capacity.",
)


class Kind(StrEnum):
    solid = "3d"
    dowel = "dowel"
    beam = "beam"


class History(StrEnum):
    monotonic = "monotonic"
    pulsating = "pulsating"
    alternating = "alternating"


def _for_3d(help: str, min: float | None = None, max: float | None = None) -> object:
    return typer.Option(help=help, rich_help_panel="3D model", min=min, max=max)


def _for_dowel(help: str) -> object:
    return typer.Option(help=help, rich_help_panel="Dowel")


def simulate(
    source: Source,
    output: Output,
    model: Annotated[
        Kind, typer.Option(help="The 3D solver, or Miah's dowel on springs, which `beam` names too.")
    ] = Kind.solid,
    plot: Annotated[Path | None, typer.Option(help="Draw the results to a .png, .svg or .pdf file.")] = None,
    history_out: Annotated[
        Path | None, typer.Option(help="Write the curve, step by step, to this table.")
    ] = None,
    vtk: Annotated[Path | None, _for_3d("Write frames for ParaView to this folder.")] = None,
    refinement: Annotated[float | None, _for_3d("1.5 gives elements 2/3 the size.", min=0.5, max=3)] = None,
    steps: Annotated[int | None, _for_3d("Time steps, before refinement.", min=200, max=10**7)] = None,
    history: Annotated[History | None, _for_dowel("The load history. Default: monotonic.")] = None,
    peak_kn: Annotated[float | None, _for_dowel("The largest load of the history.")] = None,
    cycles: Annotated[int | None, _for_dowel("Cycles, rising in equal steps to the peak.")] = None,
) -> None:
    """A finite-element analysis of each connection, of a few seconds each.

    A run that is unstable or not quasi-static gives no numbers: its note says why, and the exit status is 1.
    """
    import pandas as pd

    from pipelines.fe.simulate_request import Request
    from surrogate.tables.writing.results import with_results
    from surrogate.tables.writing.writer import output_format, write_table

    # Everything that can be refused is refused before the first analysis.
    request = Request(model, plot, vtk, refinement, steps, history, peak_kn, cycles)
    request.check(spelt=lambda name: f"--{name.replace('_', '-')}")
    output_format(output.path, output.format)
    output_format(history_out, None)
    chunks = list(source.chunks())
    summary, curves = request.run(pd.concat([chunk.valid_rows()[chunk.known] for chunk in chunks]), say)
    output.write(
        with_results(chunks, lambda rows: summary.loc[rows.index]), None if request.is_dowel else _VIEW
    )
    if history_out:
        write_table(curves, history_out, units=output.units)
    if summary.notes.str.contains("no result").any():
        raise typer.Exit(1)
