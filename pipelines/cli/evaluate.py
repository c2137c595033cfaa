"""``studslip evaluate``."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.failures import say
from pipelines.cli.inputs import ConnectionOptions, Source
from pipelines.cli.model import Laboratory, Model, say_laboratory
from pipelines.cli.outputs import Output
from pipelines.cli.views import Column, View

_VIEW = View(
    [
        Column("test", "q_m_kn"),
        Column("Q_m", "pred_q_m_kn"),
        Column("interval", "pred_q_lo_kn", upper="pred_q_hi_kn"),
        Column("test / Q_m", "test_over_pred"),
        Column("EN 1994", "ec4_kn"),
        Column("AISC 360-22", "aisc22_kn"),
    ],
    "Per stud, on mean strengths.",
)


def evaluate(
    file: Annotated[
        Path, typer.Argument(help="A table of push-out tests, or - for stdin.", show_default=False)
    ],
    options: ConnectionOptions,
    model: Model,
    output: Output,
    summary: Annotated[
        Path | None, typer.Option(help="Write the full scores to this table file too.")
    ] = None,
    laboratory: Laboratory = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the tests against the model to a .png, .svg or .pdf file.")
    ] = None,
) -> None:
    """The surrogate and the design rules against your own tests.

    Writes a row per test, and on stderr the scores of test / predicted: on all the tests, and without those
    that the model was trained on.
    """
    import pandas as pd

    from pipelines import evaluate as stage
    from surrogate.tables.writing.display import readable
    from surrogate.tables.writing.results import with_results
    from surrogate.tables.writing.writer import output_format, write_table

    if summary:
        output_format(summary, None)
    if plot:
        from surrogate.output.plots import evaluation, figure

        figure.check_plot_path(plot)
    predictor = model.load()
    say_laboratory(predictor, laboratory)
    parts = []

    def compute(tests: pd.DataFrame) -> pd.DataFrame:
        parts.append(stage.per_test(tests, predictor, model.level, laboratory))
        return parts[-1]

    chunks = list(Source(**vars(options), file=file).chunks(tests=True, refusals=predictor.refusals))
    output.write(with_results(chunks, compute), _VIEW)
    table = pd.concat(parts)
    if plot:
        unread = pd.concat([chunk.valid_rows() for chunk in chunks]).drop(
            columns=table.columns, errors="ignore"
        )
        marked = table.join(unread)  # the user's marks may be in any column
        figure.save(
            evaluation.evaluation_figure(marked, predictor, model.level, laboratory, output.units), plot
        )
    scores = stage.summary(table)
    if summary:
        write_table(scores, summary)
    say(f"\nTest / predicted, with model {predictor.version} and mean strengths:\n")
    say(readable(stage.headline(scores), 200))
    say("\n".join(stage.findings(table, model.level)))
