"""``studslip beam``."""

from dataclasses import dataclass
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, Self

import typer

from pipelines.cli.failures import warn
from pipelines.cli.inputs import Source
from pipelines.cli.model import ModelFolder, warn_outside_domain
from pipelines.cli.outputs import Output
from pipelines.cli.views import Column, Flag, View

_ROWS_WARNED = 10
_VIEW = View(
    [
        Column("full", "studs_for_full"),
        Column("degree", "degree"),
        Column("least", "least_degree"),
        Column("M_Rd", "m_rd_knm"),
        Column("sag", "deflection_mm"),
        Column("demand", "slip_demand_mm"),
        Column("met", "prob_slip_ok", percent=True),
    ],
    "Full is the studs on half the span for full connection; it, the degree and M_Rd are EN 1994's. Sag is the"
    " deflection under the load. Demand is the slip at M_Rd, and met the chance that the studs allow it.",
    [
        Flag("Z", "the beam unzips or crushes before M_Rd", column="outcome", values=("unzips", "crushes")),
        Flag("D", "the degree is below the least", column="degree_ok", values=(False,)),
        Flag("L", "the load exceeds M_Rd", "^the load exceeds"),
    ],
)


@dataclass
class BeamSource(Source):
    """``Source``, and an option for each of a beam's own inputs."""

    @classmethod
    def parameters(cls) -> list[Parameter]:
        from surrogate.design.beam_inputs import BEAM_INPUTS

        options = []
        for declared in BEAM_INPUTS:
            option = typer.Option(
                help=f"{declared.help} ({declared.unit}).",
                metavar="NUMBER",
                rich_help_panel="One beam, or a column that the table lacks",
            )
            annotation = Annotated[str | None, option]
            options.append(
                Parameter(declared.name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            )
        return [*options, *super().parameters()]

    @classmethod
    def from_values(cls, values: dict[str, Any]) -> Self:
        from surrogate.design.beam_inputs import BEAM_COLUMNS

        own = {name: value for name in BEAM_COLUMNS if (value := values.pop(name)) is not None}
        source = super().from_values(values)
        source.given |= own
        return source


def beam(
    source: BeamSource,
    output: Output,
    model: ModelFolder = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            help="Draw slip along the span and load against deflection to a .png, .svg or .pdf file."
        ),
    ] = None,
) -> None:
    """A simply supported, propped composite beam: its studs, M_Rd, slip and deflection.

    The studs for full connection, the degree and M_Rd are EN 1994's, on design strengths. Slip and deflection
    come from a nonlinear analysis on the predicted curve, with mean concrete and the steel's given f_y.
    """
    from surrogate.design import schedules
    from surrogate.model.predictor import Predictor

    if plot:
        from surrogate.output.plots.figure import check_plot_path

        check_plot_path(plot)
    table, analyses = schedules.beam_table(source.chunks(**schedules.READING["beam"]), Predictor.load(model))
    if plot:
        from surrogate.output.plots.composite_beam import MAX_BEAMS, beams_figure
        from surrogate.output.plots.figure import save

        if len(analyses) > MAX_BEAMS:
            warn(f"the plot shows only the first {MAX_BEAMS} beams")
        labels = schedules.labels_of(table)
        drawn = {
            f"row {row + 1} {labels[row][:40]}".strip(): analyses[row] for row in list(analyses)[:MAX_BEAMS]
        }
        save(beams_figure(drawn, output.units), plot)
    output.write(table, _VIEW)
    troubled = [(row, analysis.faults) for row, analysis in analyses.items() if analysis.faults]
    for row, faults in troubled[:_ROWS_WARNED]:
        warn(f"row {row + 1}: {'; '.join(faults)}")
    if len(troubled) > _ROWS_WARNED:
        warn(f"{len(troubled) - _ROWS_WARNED:,} more beams have such faults in their notes")
    outside = [row + 1 for row, analysis in analyses.items() if not analysis.result.in_domain]
    warn_outside_domain(outside, "the notes name the input")
