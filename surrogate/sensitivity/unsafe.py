"""Where a rule is unsafe: the probability that a test's resistance falls below it."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from surrogate.output.plots.study_maps import unsafe_figure
from surrogate.sensitivity import findings, points
from surrogate.sensitivity.maps import GridPart
from surrogate.sensitivity.model_error import ModelErrorLaw
from surrogate.sensitivity.part import Context, RuleNames, Section, held_text, percent


class Unsafe(GridPart):
    """A study file's ``[unsafe]``."""

    rules: Annotated[RuleNames, Field(min_length=1)] = ("ec4", "beta")
    basis: Literal["mean", "characteristic", "design"] = "mean"

    def run(self, context: Context) -> Section:
        values = self.grid_values(context)
        law = ModelErrorLaw(context.predictor)
        table, warnings = points.evaluate(values, context, self.rules, self.basis)
        for name in self.rules:
            with np.errstate(divide="ignore"):
                error = np.log(table[f"{name}_kn"] / table["pred_q_m_kn"]) / table["log_sd"]
            table[f"prob_below_{name}"] = law.probability_below(error)
            table[f"{name}_clipped"] = pd.Series(law.is_clipped(error), dtype="boolean").mask(error.isna())
        table["basis"] = self.basis
        table["notes"] = table.pop("notes")

        def shown() -> dict[str, object]:
            return {
                "held": held_text(values),
                "basis": self.basis,
                "least": percent(law.tail),
                "most": percent(1 - law.tail),
            }

        return Section(
            title=self.title or f"{self.axes_title()}: {self.basis} values",
            finding=findings.of_unsafe(table, (self.x.variable, self.y.variable), self.rules),
            tables={"": table},
            warnings=warnings,
            template="unsafe.html",
            shown=shown,
            figures={"unsafe": lambda: unsafe_figure(table, self.grid(), self.rules, law.tail)},
        )
