"""``studslip plan``."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.failures import say
from pipelines.cli.inputs import ConnectionOptions, Source
from pipelines.cli.model import Model, warn_outside_domain
from pipelines.cli.outputs import Output
from pipelines.cli.views import Column, View

_VIEW = View(
    [
        Column("order", "order"),
        Column("d", "d_mm"),
        Column("f_c", "f_c_mpa"),
        Column("deck", "h_p_mm"),
        Column("studs", "n_r"),
        Column("position", "position"),
        Column("narrower by", "narrowing", percent=True),
    ],
    "The most useful first. The last column is the gain once that many are done.",
)


def plan(
    candidates: Annotated[
        Path, typer.Argument(help="A table of the specimens that could be made.", show_default=False)
    ],
    wanted: Annotated[
        Path, typer.Option("--for", metavar="FILE", help="A table of the connections that you care about.")
    ],
    tests: Annotated[int, typer.Option(min=1, help="How many tests to choose.")],
    options: ConnectionOptions,
    model: Model,
    output: Output,
    laboratory: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The model's `study` that the tests will join. Default: a new one."
        ),
    ] = None,
    intervals_out: Annotated[
        Path | None,
        typer.Option(help="Write each connection's interval, now and afterwards, to this table file."),
    ] = None,
) -> None:
    """Which tests to do next: those that most narrow your laboratory's intervals for Q_m.

    Each candidate is chosen once at most, so repeat a row to allow replicates.
    """
    from pipelines import plan as stage
    from surrogate.tables.writing.writer import output_format, write_table

    if intervals_out:
        output_format(intervals_out, None)
    offered, connections = (Source(**vars(options), file=file).frame() for file in (candidates, wanted))
    chosen, intervals = stage.plan(
        offered, connections, tests, laboratory=laboratory, model=model.folder, level=model.level
    )
    output.write(chosen, _VIEW)
    if intervals_out:
        write_table(intervals, intervals_out, units=output.units)
    warn_outside_domain(
        [*(intervals.index[~intervals.in_domain] + 1)], f"no test narrows those of {wanted.name}"
    )
    now, then = (
        (intervals[f"{when}_q_hi_kn"] / intervals[f"{when}_q_lo_kn"]).median() for when in ("pred", "planned")
    )
    say(
        f"These tests should narrow the {100 * model.level:g} % intervals"
        f" by {intervals.narrowing.mean():.0%} on average:"
        f" the upper bound is typically {now:.2f} times the lower now, and {then:.2f} times afterwards."
        " That is for your own laboratory, after `retrain` and with --laboratory."
    )
