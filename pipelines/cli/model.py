"""The options of the commands that use a trained model."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.cli.failures import say, warn
from pipelines.cli.groups import OptionGroup

if TYPE_CHECKING:
    from surrogate.model.predictor import Predictor


ModelFolder = Annotated[
    Path | None,
    typer.Option("--model", metavar="DIR", help="A folder from `retrain`. Default: the shipped model."),
]


@dataclass
class Model(OptionGroup):
    folder: ModelFolder = None
    level: Annotated[float, typer.Option(help="The share of tests that the interval should hold.")] = 0.9

    def load(self) -> "Predictor":
        from surrogate.model.predictor import Predictor

        return Predictor.load(self.folder)


Laboratory = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="Predict the next test in this `study`, which the model was trained on. Default: a new one.",
    ),
]


def say_laboratory(predictor: "Predictor", laboratory: str | None) -> None:
    """Show the laboratory's restraint and toughness as the options that ``simulate`` takes."""
    if laboratory is not None and (inputs := predictor.laboratory_inputs(laboratory)):
        options = " ".join(f"--{name.replace('_', '-')} {value:.2f}" for name, value in inputs.items())
        say(f"To simulate a test in {laboratory}, add: {options}")


def warn_outside_domain(rows: list[int], see: str) -> None:
    """``rows`` count from 1, and ``see`` says where to find which input is outside its range."""
    if rows:
        listed = ", ".join(map(str, rows[:10])) + (f" and {len(rows) - 10:,} more" if len(rows) > 10 else "")
        warn(f"outside the model's training domain: row {listed}; {see}")
