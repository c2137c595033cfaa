"""``studslip beam``."""

from dataclasses import dataclass
from inspect import Parameter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Self

import typer

from pipelines.cli.failures import say, warn
from pipelines.cli.inputs import Source
from pipelines.cli.model import ModelFolder, warn_outside_domain
from pipelines.cli.outputs import Output
from pipelines.cli.sheets import Sheet
from pipelines.cli.views import Column, Flag, View

if TYPE_CHECKING:
    from surrogate.beams.schedule import Floor

_ROWS_WARNED = 10
_FAULTS_WARNED = 15
_BEAMS_BETWEEN_REPORTS = 25
_VIEW = View(
    [
        Column("verdict", "verdict"),
        Column("governs", "governs"),
        Column("ratio", "max_utilisation"),
        Column("studs", "studs_needed"),
        Column("M_Rd", "m_rd_knm"),
        Column("chance", "prob_reaches_m_rd", percent=True),
    ],
    "Ratio is the governing utilisation, and studs the fewest on the span that pass. Chance is that of reaching"
    " M_Rd on the predicted curve: a research value. Vibration, fire and fatigue are not checked.",
    [
        Flag("N", "not covered, so nothing is checked", "^not covered"),
        Flag("K", "needs a camber, which the verdict assumes", "^the beam needs a camber"),
        Flag("D", "detailing that the code advises against", "^flagged"),
        Flag(
            "Z",
            "in the analysis it unzips or crushes before M_Rd",
            column="outcome",
            values=("unzips", "crushes"),
        ),
        Flag("S", "in the analysis the studs slip past their capacity", "^the slip passes"),
    ],
)


@dataclass
class BeamSource(Source):
    """``Source``, and an option for each of a beam's own inputs."""

    @classmethod
    def parameters(cls) -> list[Parameter]:
        from surrogate.beams.inputs import GROUPS

        options = []
        for group, inputs in GROUPS.items():
            for declared in inputs:
                option = typer.Option(
                    help=f"{declared.description}.",
                    metavar="NUMBER" if declared.limits else "|".join(declared.words) or "NAME",
                    rich_help_panel=f"{group}: for one beam, or a column that the table lacks",
                )
                annotation = Annotated[str | None, option]
                options.append(
                    Parameter(declared.name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
                )
        return [*options, *super().parameters()]

    @classmethod
    def from_values(cls, values: dict[str, object]) -> Self:
        from surrogate.beams.inputs import BEAM_INPUTS

        own = {name: str(value) for name in BEAM_INPUTS if (value := values.pop(name)) is not None}
        source = super().from_values(values)
        source.given |= own
        return source


def beam(
    source: BeamSource,
    output: Output,
    issue: Sheet,
    model: ModelFolder = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            help="Draw slip along the span and load against deflection to a .png, .svg or .pdf file."
        ),
    ] = None,
) -> None:
    """Check simply supported composite beams by EN 1994 or AISC 360-22, and analyse them on the predicted curve.

    The verdict covers the construction stage, bending, shear, the degree of connection, the slab's longitudinal
    shear, deflection and detailing. A beam that fails is a result, with exit status 0.
    """
    from surrogate.atomic import write_text
    from surrogate.beams.schedule import READING, check_floor
    from surrogate.beams.sheet import Issue
    from surrogate.model.predictor import Predictor

    issue.check_path()
    if plot:
        from surrogate.output.plots.figure import check_plot_path

        check_plot_path(plot)
    predictor = Predictor.load(model)
    passed_over = [theirs for theirs, ours in source.columns().items() if not ours]
    floor = check_floor(source.chunks(**READING), predictor, passed_over, _report)
    if issue.sheet_out:
        options = Issue(issue.title_block(), not issue.no_research, output.units == "us")
        write_text(issue.sheet_out, floor.sheets(predictor.version, options))
    if plot:
        _plot(floor, plot, output.units)
    output.write(floor.table, _VIEW)
    _warn(floor, output.units == "us")


def _report(done: int, total: int) -> None:
    if total > _BEAMS_BETWEEN_REPORTS and (
        done % max(_BEAMS_BETWEEN_REPORTS, total // 20) == 0 or done == total
    ):
        say(f"{done:,} of {total:,} beams done")


def _plot(floor: "Floor", path: Path, units: str) -> None:
    from surrogate.output.plots.composite_beam import MAX_BEAMS, beams_figure
    from surrogate.output.plots.figure import save

    labels = floor.labels
    analysed = {
        f"{labels[row][:30]} (row {row + 1})" if labels[row] else f"Row {row + 1}": found
        for row, found in floor.schedule.analyses.items()
        if found.analysis
    }
    if not analysed:
        warn("no beam was analysed, so there is no plot")
        return
    if len(analysed) > MAX_BEAMS:
        warn(f"the plot shows only the first {MAX_BEAMS} beams")
    save(beams_figure(dict(list(analysed.items())[:MAX_BEAMS]), units), path)


def _warn(floor: "Floor", us_units: bool) -> None:
    """Print each distinct warning once, with the numbers of the beams that it concerns."""
    from surrogate.beams.us_text import converted

    analyses = floor.schedule.analyses
    rows_with: dict[str, list[int]] = {}
    for row, note in floor.schedule.not_covered.items():
        rows_with.setdefault(note, []).append(row + 1)
    for row, found in analyses.items():
        for fault in found.faults:
            rows_with.setdefault(fault, []).append(row + 1)
    for fault, rows in list(rows_with.items())[:_FAULTS_WARNED]:
        listed = ", ".join(map(str, rows[:_ROWS_WARNED])) + " and more" * (len(rows) > _ROWS_WARNED)
        warn(f"row {listed}: {converted(fault, us_units)}")
    if len(rows_with) > _FAULTS_WARNED:
        warn(f"{len(rows_with) - _FAULTS_WARNED:,} more such warnings are in the notes")
    outside = [row + 1 for row, found in analyses.items() if found.curves and not found.result.in_domain]
    warn_outside_domain(outside, "the notes name the input")
