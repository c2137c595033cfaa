"""``studslip predict``."""

from typing import TYPE_CHECKING

from pipelines.cli.inputs import Source
from pipelines.cli.model import Model, warn_outside_domain
from pipelines.cli.outputs import Output, run_table

if TYPE_CHECKING:
    import pandas as pd


def predict(source: Source, model: Model, output: Output) -> None:
    """Resistance with its interval, slips and ductility, beside EN 1994 and β.

    The notes name every default that was used, and any input outside the training domain.
    """
    predictor = model.load()
    outside: list[int] = []

    def compute(frame: "pd.DataFrame") -> "pd.DataFrame":
        results = predictor.predict(frame, level=model.level)
        outside.extend(frame.index[~results["in_domain"].to_numpy(dtype=bool)] + 1)
        return results

    run_table(source, output, compute)
    warn_outside_domain(outside, "the notes name the input")
