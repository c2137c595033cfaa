"""One variable swept through its range, beside the rules."""

from surrogate.output.plots.studies import sweep_figure
from surrogate.output.report import Report
from surrogate.sensitivity import points, variables
from surrogate.sensitivity.axis import Axis
from surrogate.sensitivity.part import Context, Part, RuleNames, Section, held_text, percent


class Sweep(Axis, Part):
    rules: RuleNames = ("ec4", "beta", "aisc")

    def run(self, context: Context) -> Section:
        values = variables.overridden(self.fixed(context), {self.variable: self.steps()})
        table, warnings = points.evaluate(values, context, self.rules)

        def show(report: Report) -> None:
            report.text(held_text(values))
            report.figure(
                sweep_figure(table, self.variable, self.rules),
                f"Medians, with bands that hold {percent(context.level)} of tests' Q_m and slip at the peak. "
                "The rules use mean strengths and no partial factor, and are dotted outside their validity.",
            )

        return Section(self.title or f"Sweep of {self.variable}", {"": table}, warnings, show)
