"""``studslip sensitivity``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.failures import say, warn


def sensitivity(
    study: Annotated[
        Path | None,
        typer.Argument(
            metavar="[STUDY.toml]", help="What to study. Default: the bundled study of every kind."
        ),
    ] = None,
    model: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder from `retrain`. Default: the shipped model.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Default: runs/sensitivity/ and the study's name."
        ),
    ] = None,
) -> None:
    """Sobol' indices, sweeps and maps, where the rules are unsafe, Shen's β, and scatter.

    Writes CSV tables and one HTML report, and prints the report's path. The copy of the study beside them,
    study_as_run.toml, is a start for your own.
    """
    from pipelines import sensitivity as stage

    progress = (lambda name: say(f"{name} ...")) if sys.stderr.isatty() else None
    report, warnings = stage.sensitivity(study, model, output, progress)
    for warning in warnings:
        warn(warning)
    typer.echo(report)
