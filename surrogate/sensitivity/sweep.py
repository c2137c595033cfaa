"""One variable swept through its range, beside the rules."""

from surrogate.output.plots.studies import sweep_figure
from surrogate.sensitivity import points, variables
from surrogate.sensitivity.axis import Axis
from surrogate.sensitivity.part import Context, Part, RuleNames, Section, held_text


class Sweep(Axis, Part):
    rules: RuleNames = ("ec4", "beta", "aisc")

    def run(self, context: Context) -> Section:
        values = variables.overridden(self.fixed(context), {self.variable: self.steps()})
        table, warnings = points.evaluate(values, context, self.rules)

        def shown() -> dict[str, object]:
            return {"held": held_text(values), "figure": sweep_figure(table, self.variable, self.rules)}

        return Section(self.title or f"Sweep of {self.variable}", {"": table}, warnings, "sweep.html", shown)
