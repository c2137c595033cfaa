"""Where a rule is unsafe: the probability that a test's resistance falls below it."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from surrogate.output.plots.study_maps import unsafe_figure
from surrogate.output.report import Report
from surrogate.sensitivity import points
from surrogate.sensitivity.maps import GridPart
from surrogate.sensitivity.model_error import ModelErrorLaw
from surrogate.sensitivity.part import Context, RuleNames, Section, held_text, percent

_BASES = {
    "mean": "The rules use mean strengths and no partial factor, so an unbiased rule would show 50 %.",
    "characteristic": "The rules use characteristic strengths and no partial factor, which aims at 5 %.",
    "design": "The rules give design values, with the partial factor of 1.25.",
}


class Unsafe(GridPart):
    rules: Annotated[RuleNames, Field(min_length=1)] = ("ec4", "beta")
    basis: Literal["mean", "characteristic", "design"] = "mean"

    def run(self, context: Context) -> Section:
        values, law = self.grid_values(context), ModelErrorLaw(context.predictor)
        table, warnings = points.evaluate(values, context, self.rules, self.basis)
        for name in self.rules:
            with np.errstate(divide="ignore"):
                error = np.log(table[f"{name}_kn"] / table["pred_q_m_kn"]) / table["log_sd"]
            table[f"prob_below_{name}"] = law.probability_below(error)
            table[f"{name}_clipped"] = pd.Series(law.is_clipped(error), dtype="boolean").mask(error.isna())
        table["basis"] = self.basis
        table["notes"] = table.pop("notes")

        def show(report: Report) -> None:
            report.text(held_text(values))
            report.text(
                f"{_BASES[self.basis]} The probability is that of one push-out test, in a new laboratory, "
                "with exactly these inputs: it is not a beam's probability of failure. The tests behind the "
                f"model support nothing beyond {percent(law.tail)} and {percent(1 - law.tail)}, so values "
                "are clipped there, and mean at most and at least that."
            )
            report.figure(
                unsafe_figure(table, self.grid(), self.rules, law.tail),
                f"Probability that the resistance is below each rule's {self.basis} value.",
            )

        title = f"Where the rules are unsafe, over {self.x.variable} and {self.y.variable} ({self.basis})"
        return Section(self.title or title, {"": table}, warnings, show)
