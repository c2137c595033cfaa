"""``studslip export``."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.failures import say
from pipelines.cli.model import Laboratory, Model


def export(
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write, such as stud.onnx.")],
    model: Model,
    laboratory: Laboratory = None,
) -> None:
    """The model as one ONNX file, which needs no Python.

    It takes the inputs of `predict`, with the same defaults and checks, and gives Q_m, the slips and the curve.
    """
    from pipelines import export as stage

    predictor = model.load()
    stage.export(predictor, output, model.level, laboratory)
    say(
        f"{output}: model {predictor.version} at {100 * model.level:g} %, for {laboratory or 'a new laboratory'}"
    )
