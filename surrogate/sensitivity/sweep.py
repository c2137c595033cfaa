"""One variable swept through its range, beside the rules."""

from surrogate.output import symbols
from surrogate.output.plots.studies import sweep_figure
from surrogate.sensitivity import findings, points, variables
from surrogate.sensitivity.axis import Axis
from surrogate.sensitivity.part import Context, Part, RuleNames, Section, held_text


class Sweep(Axis, Part):
    """A study file's ``[sweep]``."""

    rules: RuleNames = ("ec4", "beta", "aisc22", "aisc")

    def run(self, context: Context) -> Section:
        values = variables.overridden(self.fixed(context), {self.variable: self.steps()})
        table, warnings = points.evaluate(values, context, self.rules)

        # Unless it is asked for, the 2005 edition is only tabulated.
        drawn = [name for name in self.rules if name != "aisc" or "rules" in self.model_fields_set]
        return Section(
            title=self.title or symbols.heading(self.variable),
            finding=findings.of_sweep(table, self.variable, drawn),
            tables={"": table},
            warnings=warnings,
            template="sweep.html",
            shown=lambda: {"held": held_text(values), "variable": symbols.named(self.variable)},
            figures={"sweep": lambda: sweep_figure(table, self.variable, drawn)},
        )
