"""Two variables over a grid, beside the rules."""

from typing import Self

import numpy as np
from pydantic import model_validator

from surrogate.output import symbols
from surrogate.output.plots.study_maps import Grid, resistance_figure
from surrogate.sensitivity import findings, points, variables
from surrogate.sensitivity.axis import Axis
from surrogate.sensitivity.part import Context, Part, RuleNames, Section, held_text
from surrogate.sensitivity.variables import Varied


class GridPart(Part):
    """A part that steps through two variables."""

    x: Axis
    y: Axis
    rules: RuleNames = ("ec4", "beta")

    @model_validator(mode="after")
    def _axes_differ(self) -> Self:
        variables.check_names([self.x.variable, self.y.variable])
        return self

    def grid_values(self, context: Context) -> dict[str, Varied]:
        """Every point of the grid, with x running fastest."""
        x, y = np.meshgrid(self.x.steps(), self.y.steps())
        varied = {self.x.variable: x.ravel(), self.y.variable: y.ravel()}
        return variables.overridden(self.fixed(context), varied)

    def grid(self) -> Grid:
        return Grid(self.x.variable, self.x.steps(), self.y.variable, self.y.steps())

    def axes_title(self) -> str:
        return f"{symbols.heading(self.x.variable)} and {symbols.named(self.y.variable)}"


class Map(GridPart):
    """A study file's ``[map]``."""

    def run(self, context: Context) -> Section:
        values = self.grid_values(context)
        table, warnings = points.evaluate(values, context, self.rules)
        for name in self.rules:
            table.insert(len(table.columns) - 1, f"q_over_{name}", table["pred_q_m_kn"] / table[f"{name}_kn"])
        return Section(
            title=self.title or self.axes_title(),
            finding=findings.of_map(table, self.rules),
            tables={"": table},
            warnings=warnings,
            template="map.html",
            shown=lambda: {"held": held_text(values)},
            figures={"map": lambda: resistance_figure(table, self.grid(), self.rules)},
        )
