"""``studslip retrain``."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.failures import say
from pipelines.cli.inputs import Reading

GATE_FAILED = 3


def retrain(
    reading: Reading,
    config: Annotated[
        str, typer.Option(metavar="NAME_OR_PATH", help="default, quick, release or a TOML file.")
    ] = "default",
    tests: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Add your push-out tests.")] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE:ROW", help="Count this row of `--tests`, although it looks like a repeat."
        ),
    ] = None,
    fe: Annotated[
        list[Path] | None, typer.Option(metavar="DIR", help="Add a campaign from `generate`.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The model folder. Default: the config's.")
    ] = None,
    relink: Annotated[
        bool, typer.Option("--relink", help="Train nothing; point `mlruns/` at the folder that it is in now.")
    ] = False,
) -> None:
    """The whole pipeline: a model folder and a report.

    The new model replaces the one in the folder only if it passes every gate; otherwise the exit status is 3.
    """
    if relink:
        from pipelines.retrain import store

        store.relink(Path(store.FOLDER))
        say(f"{store.FOLDER} now points at {Path(store.FOLDER).resolve()}")
        return

    from pipelines.retrain.merge import merge

    data = merge(tests or [], fe or [], reading.keywords(), say, keep or [])

    from pipelines.retrain import model_report
    from pipelines.retrain import run as stage
    from pipelines.retrain.config import config_name, load_config
    from surrogate.model.model_folder import REPORT
    from surrogate.model.predictor import Predictor
    from surrogate.tables.writing.display import readable

    settings = load_config(config)
    destination = output or Path(settings.output)
    outcome = stage.retrain(settings, config_name(config), data, destination, Path(), say)
    typer.echo("Test / predicted, each study left out:\n")
    typer.echo(readable(model_report.headline(Predictor.load(outcome.folder).info["metrics"]).round(3), 200))
    typer.echo(f"Report: {outcome.folder / REPORT}")
    if failed := outcome.failed:
        say(
            f"Error: failed gates: {', '.join(failed)}. {destination} is unchanged; the candidate is {outcome.folder}"
        )
        raise typer.Exit(GATE_FAILED)
    typer.echo(f"Model: {outcome.folder}")
