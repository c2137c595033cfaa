"""``studslip evaluate``."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.failures import say
from pipelines.cli.inputs import ConnectionOptions, Source
from pipelines.cli.model import Laboratory, Model, say_laboratory
from pipelines.cli.outputs import Output, run_table
from pipelines.cli.views import Column, View

_SHOWN = ["tests", "predictor", "n", "mean", "cov", "rms_log", "unsafe_share", "coverage"]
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
) -> None:
    """The surrogate and the design rules against your own tests.

    Writes a row per test, and on stderr the scores of test / predicted: on all the tests, and without those
    that the model was trained on.
    """
    import pandas as pd

    from pipelines import evaluate as stage
    from surrogate.tables.writing.display import readable
    from surrogate.tables.writing.writer import output_format, write_table

    if summary:
        output_format(summary, None)
    predictor = model.load()
    say_laboratory(predictor, laboratory)
    parts = []

    def compute(tests: pd.DataFrame) -> pd.DataFrame:
        parts.append(stage.per_test(tests, predictor, model.level, laboratory))
        return parts[-1]

    source = Source(**vars(options), file=file)
    run_table(source, output, compute, tests=True, view=_VIEW, refusals=predictor.refusals)
    table = pd.concat(parts)
    scores = stage.summary(table)
    if summary:
        write_table(scores, summary)
    say(f"\nTest / predicted, with model {predictor.version} and mean strengths:\n")
    say(readable(scores[_SHOWN].round(3), 200))
    say("\n".join(stage.findings(table, model.level)))
