"""Scatter in the materials and the stud's placing, carried through to the distribution of Q_m."""

from typing import Annotated, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, model_validator
from scipy.special import ndtri
from scipy.stats import qmc

from surrogate.errors import InputError
from surrogate.inputs import batch
from surrogate.inputs.connection import LIMITS
from surrogate.inputs.design import Designs
from surrogate.output import symbols
from surrogate.output.plots.studies import scatter_figure
from surrogate.sensitivity import findings, points, variables
from surrogate.sensitivity.model_error import ModelErrorLaw
from surrogate.sensitivity.part import Context, Part, RuleNames, SampleCount, Section, held_text, percent
from surrogate.sensitivity.variables import Setting

MAX_SAMPLES = 65_536
_CONTINUOUS = [name for name in LIMITS if name not in variables.DISCRETE]
_LEAST_VALID_SHARE = 0.25

Array = NDArray[np.float64]


class Scatter(Part):
    """A study file's ``[scatter]``."""

    cov: dict[str, Annotated[float, Field(strict=True, gt=0, le=0.5)]] = Field(default_factory=dict)
    sd: dict[str, Annotated[float, Field(strict=True, gt=0, le=1000)]] = Field(default_factory=dict)
    samples: Annotated[SampleCount, Field(le=MAX_SAMPLES)] = 4096
    rules: RuleNames = ("ec4", "beta")

    @model_validator(mode="after")
    def _names_inputs(self) -> Self:
        if not self.cov and not self.sd:
            raise ValueError("give `cov` or `sd` for at least one input")
        for name in (*self.cov, *self.sd):
            variables.check_known(name, _CONTINUOUS, "continuous input")
            if name in self.cov and name in self.sd:
                raise ValueError(f"{name} has both a cov and an sd")
        return self

    def run(self, context: Context) -> Section:
        inputs, design = variables.valid_connections(self.fixed(context), context.predictor)
        nominal: dict[str, Setting] = {str(name): values.iloc[0] for name, values in inputs.items()}
        # The default depth follows the stud's height, but a real slab does not.
        nominal["slab_depth_mm"] = design.slab_depth_mm[0]
        means = {name: _mean_of(name, nominal, design) for name in (*self.cov, *self.sd)}
        cube = qmc.Sobol(len(means) + 1, rng=context.seed).random(self.samples).clip(1e-12, 1 - 1e-12)
        drawn = {name: self._draw(name, means[name], ndtri(cube[:, i])) for i, name in enumerate(means)}

        draws, warnings = points.evaluate(variables.overridden(nominal, drawn), context, ())
        valid = draws["pred_q_m_kn"].notna()
        if valid.mean() < _LEAST_VALID_SHARE:
            raise InputError(f"the scatter is too wide: {warnings[-1]}")
        law = ModelErrorLaw(context.predictor)
        error = law.quantile(cube[:, -1])
        draws["q_with_model_error_kn"] = draws["pred_q_m_kn"] * np.exp(error * draws["log_sd"])
        draws = draws[[*drawn, "pred_q_m_kn", "q_with_model_error_kn", "in_domain", "notes"]]

        centre = points.evaluate(nominal, context, self.rules)[0].iloc[0]
        sources = {f"{name} alone": _alone(nominal, name, drawn[name], context) for name in drawn} | {
            "all inputs": draws["pred_q_m_kn"][valid].to_numpy(),
            "model error alone": centre["pred_q_m_kn"] * np.exp(error * centre["log_sd"]),
            "inputs and model error": draws["q_with_model_error_kn"][valid].to_numpy(),
        }
        summary = pd.DataFrame([{"source": name} | _statistics(q_kn) for name, q_kn in sources.items()])
        rules_kn = {name: centre[f"{name}_kn"] for name in self.rules if pd.notna(centre[f"{name}_kn"])}

        def shown() -> dict[str, object]:
            return {
                "held": held_text({name: value for name, value in nominal.items() if name not in means}),
                "assumptions": self._assumptions(means),
                "summary": _in_words(summary, list(drawn)),
                "least": percent(law.tail),
                "most": percent(1 - law.tail),
            }

        return Section(
            title=self.title or "Scatter of Q_{m}",
            finding=findings.of_scatter(summary, list(drawn)),
            tables={"": summary, "_samples": draws},
            warnings=warnings,
            template="scatter.html",
            shown=shown,
            figures={"scatter": lambda: scatter_figure(draws[valid], rules_kn)},
        )

    def _draw(self, name: str, mean: float, score: Array) -> Array:
        if name in self.sd:
            return mean + self.sd[name] * score
        log_sd = np.sqrt(np.log1p(self.cov[name] ** 2))
        return mean * np.exp(log_sd * score - log_sd**2 / 2)

    def _assumptions(self, means: dict[str, float]) -> pd.DataFrame:
        laws = [f"lognormal, CoV {percent(cov)}" for cov in self.cov.values()]
        laws += [f"normal, standard deviation {symbols.amount(name, sd)}" for name, sd in self.sd.items()]
        rows = [(symbols.heading(name), symbols.amount(name, mean)) for name, mean in means.items()]
        return pd.DataFrame(rows, columns=["Input", "Mean"]).assign(Distribution=laws)


def _in_words(summary: pd.DataFrame, inputs: list[str]) -> pd.DataFrame:
    """The summary as the report shows it."""
    alone = {f"{name} alone": f"{symbols.heading(name)} alone" for name in inputs}
    loads = {
        "mean_kn": "Mean",
        "q_5pct_kn": "5 % fractile",
        "median_kn": "Median",
        "q_95pct_kn": "95 % fractile",
    }
    return pd.DataFrame(
        {
            "Source of scatter": [alone.get(source, source.capitalize()) for source in summary["source"]],
            "CoV": summary["cov"].round(3).map(percent),
            **{f"{words} (kN)": summary[name].map("{:.1f}".format) for name, words in loads.items()},
        }
    )


def _mean_of(name: str, nominal: dict[str, Setting], design: Designs) -> float:
    mean = float(nominal[name] if name == "f_c_mpa" else getattr(design, name)[0])
    if not 0 < mean < np.inf:
        raise InputError(f"{name} has no value to scatter about in this connection")
    return mean


def _alone(nominal: dict[str, Setting], name: str, values: Array, context: Context) -> Array:
    """Q_m at the possible draws when only the input ``name`` scatters."""
    inputs = variables.connections(variables.overridden(nominal, {name: values}))
    valid = ~batch.bad_rows(variables.check(inputs, context.predictor)[1], len(inputs))
    return context.predictor.resistance(inputs[valid]).q_m_kn


def _statistics(q_kn: Array) -> dict[str, float]:
    fractiles = dict(
        zip(("q_5pct_kn", "median_kn", "q_95pct_kn"), np.percentile(q_kn, [5, 50, 95]), strict=True)
    )
    return {"mean_kn": q_kn.mean(), "cov": q_kn.std() / q_kn.mean(), **fractiles}
