"""Sobol' indices of Q_m, of slip capacity and of the ratio of Q_m to each rule."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import SkipValidation, field_validator, model_validator
from SALib.analyze.sobol import analyze
from SALib.sample.sobol import sample

from surrogate.curves import MAX_SLIP_MM
from surrogate.errors import InputError
from surrogate.output import symbols
from surrogate.output.plots.studies import ratio_indices_figure, sobol_figure
from surrogate.rules import RULES
from surrogate.sensitivity import findings, variables
from surrogate.sensitivity.part import Context, Part, RuleNames, SampleCount, Section, held_text, percent
from surrogate.sensitivity.points import Coverage
from surrogate.sensitivity.variables import Setting, Varied

MAX_EVALUATIONS = 3_000_000
MAX_VARIABLES = 18
_RESPONSES = ["pred_q_m_kn", "pred_s_u90_mm"]
_INDEX_COLUMNS = ["output", "variable", "first_order", "first_order_conf", "total", "total_conf"]
_POINTS_AT_ONCE = 65_536
_BOOTSTRAP_SAMPLES = 2048
_RESAMPLES = 100
_SINGLE_PRECISION = 1e-5  # a relative spread below this is the exported graph's rounding

Array = NDArray[np.float64]


def saltelli_cube(names: Sequence[str], samples: int, seed: int) -> Array:
    """``samples`` x (variables + 2) points of the unit cube, in the order that ``indices`` expects."""
    return sample(_problem(names), samples, calc_second_order=False, seed=seed)


def indices(names: Sequence[str], output: Array, level: float, seed: int) -> pd.DataFrame:
    """First-order and total indices, each with the half-width of its confidence interval."""

    def analysed(values: Array, resamples: int) -> dict[str, Array]:
        # SALib takes a seed of 0 to mean NumPy's global generator.
        return analyze(_problem(names), values, False, resamples, level, seed=seed + 1)

    # Resampling a million points costs far more than predicting them. The bootstrap's width falls as the
    # root of the sample's size, so it is taken on the first points and scaled.
    head = output[: _BOOTSTRAP_SAMPLES * (len(names) + 2)]
    if np.ptp(head) == 0:
        head = output
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Constant values")
        warnings.filterwarnings("ignore", "unique with argument", FutureWarning)  # SALib 1.5.1 on pandas 2
        bootstrap = analysed(head, _RESAMPLES)
        whole = bootstrap if len(head) == len(output) else analysed(output, 2)
    shrink = (len(head) / len(output)) ** 0.5
    columns = (names, whole["S1"], shrink * bootstrap["S1_conf"], whole["ST"], shrink * bootstrap["ST_conf"])
    return pd.DataFrame(dict(zip(_INDEX_COLUMNS[1:], columns, strict=True)))


def _problem(names: Sequence[str]) -> dict[str, object]:
    return {"num_vars": len(names), "names": list(names), "bounds": [[0.0, 1.0]] * len(names)}


class Sobol(Part):
    """A study file's ``[sobol]``."""

    ranges: dict[str, SkipValidation[tuple[Setting, ...]]]  # two ends, or a discrete variable's choices
    samples: SampleCount = 4096
    rules: RuleNames = tuple(RULES)

    @field_validator("ranges")
    @classmethod
    def _are_ranges(cls, ranges: dict[str, object]) -> dict[str, tuple[Setting, ...]]:
        variables.check_names(ranges)
        if not 2 <= len(ranges) <= MAX_VARIABLES:
            raise ValueError(f"give 2 to {MAX_VARIABLES} variables, not {len(ranges)}")
        return {
            name: (_checked_choices if name in variables.DISCRETE else variables.checked_range)(name, given)
            for name, given in ranges.items()
        }

    @model_validator(mode="after")
    def _fits_in_memory(self) -> Self:
        if (count := self.samples * (len(self.ranges) + 2)) > MAX_EVALUATIONS:
            raise ValueError(
                f"samples x (variables + 2) is {count:,} evaluations, and the limit is {MAX_EVALUATIONS:,}"
            )
        return self

    def values_at(self, cube: Array, fixed: dict[str, Varied]) -> dict[str, Varied]:
        """The variables at points of the unit cube, uniform over their ranges or choices."""
        varied = {}
        for (name, given), share in zip(self.ranges.items(), cube.T, strict=True):
            if name in variables.DISCRETE:
                choices = np.array(given, dtype=object if isinstance(given[0], str) else int)
                varied[name] = choices[np.minimum((share * len(given)).astype(int), len(given) - 1)]
            else:
                low, high = map(float, given)
                varied[name] = low * (1 - share) + high * share
        return variables.overridden(fixed, varied)

    def run(self, context: Context) -> Section:
        names = list(self.ranges)
        fixed = self.fixed(context)
        # Check the corners of the ranges first, or an impossible one would be found with only some seeds.
        corners = np.indices([2] * len(names), dtype=float).reshape(len(names), -1)[::-1].T
        try:
            for _, chunk in _chunks(corners, 4096):
                variables.valid_connections(self.values_at(chunk, fixed), context.predictor)
            cube = saltelli_cube(names, self.samples, context.seed)
            outputs, summary, cautions = self._evaluate(cube, fixed, context)
        except InputError as error:
            raise InputError(
                f"{error}. Every point must be a possible connection that the model knows: "
                "narrow the ranges, or vary ratios "
                "such as embedment_over_d, b_0_over_d and offset_share"
            ) from None
        found = [
            indices(names, outputs[name], context.level, context.seed).assign(output=name)
            for name in summary["output"][summary["notes"] == ""]
        ]
        table = pd.concat(found, ignore_index=True) if found else pd.DataFrame()
        table = table.reindex(columns=_INDEX_COLUMNS)
        held = held_text(self.values_at(corners[:1], fixed))
        count = len(cube)
        capped = float(np.mean(outputs["pred_s_u90_mm"] >= MAX_SLIP_MM - 1e-3))
        response = table["output"].isin(_RESPONSES)
        drawings = {
            "sobol": (sobol_figure, table[response]),
            "rule_indices": (ratio_indices_figure, table[~response]),
        }

        def shown() -> dict[str, object]:
            return {
                "held": held,
                "evaluations": count,
                "capped": percent(capped) if capped else "",
                "cap_mm": MAX_SLIP_MM,
                "ranges": self._ranges_table(),
                "summary": _in_words(summary),
            }

        return Section(
            title=self.title or f"{len(names)} variables",
            finding=findings.of_sobol(table),
            tables={"": table, "_outputs": summary},
            warnings=cautions,
            template="sobol.html",
            shown=shown,
            figures={name: partial(draw, rows) for name, (draw, rows) in drawings.items() if len(rows)},
        )

    def _evaluate(
        self, cube: Array, fixed: dict[str, Varied], context: Context
    ) -> tuple[dict[str, Array], pd.DataFrame, list[str]]:
        ratios = {f"q_over_{name}": RULES[name] for name in self.rules}
        outputs = {name: np.empty(len(cube)) for name in (*_RESPONSES, *ratios)}
        in_range = dict.fromkeys(outputs, 0)
        exclusions: dict[str, set[str]] = {name: set() for name in outputs}
        coverage = Coverage(context.predictor)
        for rows, chunk in _chunks(cube, _POINTS_AT_ONCE):
            inputs, design = variables.valid_connections(self.values_at(chunk, fixed), context.predictor)
            predicted = context.predictor.predict(inputs)
            coverage.add(design, predicted["notes"])
            for name in _RESPONSES:
                outputs[name][rows] = predicted[name]
                in_range[name] += int(predicted["in_domain"].sum())
            for name, rule in ratios.items():
                result = rule(design)
                outputs[name][rows] = outputs["pred_q_m_kn"][rows] / np.where(
                    result.kn > 0, result.kn, np.nan
                )
                in_range[name] += int(result.in_range.sum())
                exclusions[name].update(text for excluded, text in result.empty if np.any(excluded))
        summary = [
            {"output": name, **_summary(values, in_range[name] / len(cube), exclusions[name])}
            for name, values in outputs.items()
        ]
        return outputs, pd.DataFrame(summary), coverage.warnings()

    def _ranges_table(self) -> pd.DataFrame:
        rows = [
            (
                symbols.heading(name),
                (" or " if name in variables.DISCRETE else " to ").join(
                    symbols.amount(name, v) for v in given
                ),
            )
            for name, given in self.ranges.items()
        ]
        return pd.DataFrame(rows, columns=["Variable", "Uniform over"])


def _in_words(summary: pd.DataFrame) -> pd.DataFrame:
    """The outputs' summary as the report shows it."""
    labels = {f"q_over_{name}": f"Q_{{m}} / {symbols.rule(name)}" for name in RULES}
    labels |= {"pred_q_m_kn": "Q_{m} (kN)", "pred_s_u90_mm": "Slip capacity (mm)"}
    return pd.DataFrame(
        {
            "Output": summary["output"].map(labels),
            "Mean": summary["mean"].map("{:#.3g}".format, na_action="ignore").replace(r"\.$", "", regex=True),
            "CoV": (summary["sd"] / summary["mean"]).round(2).map(percent, na_action="ignore"),
            "Within its domain or validity": summary["share_in_range"].map(percent),
            "Remark": summary["notes"],
        }
    )


def _checked_choices(name: str, given: object) -> tuple[Setting, ...]:
    listed = given if isinstance(given, list | tuple) else []
    choices = tuple(dict.fromkeys(variables.checked_value(name, value) for value in listed))
    if len(choices) < 2:
        raise ValueError(f"{name}: list two or more different values")
    return choices


def _chunks(cube: Array, size: int) -> Iterator[tuple[slice, Array]]:
    for start in range(0, len(cube), size):
        yield slice(start, start + size), cube[start : start + size]


def _summary(values: Array, share_in_range: float, exclusions: set[str]) -> dict[str, float | str]:
    """An output's mean and standard deviation, and the reason if it can have no indices."""
    if np.isnan(values).any():
        # Dropping the other points would make the variables dependent, and the indices wrong.
        mean = sd = np.nan
        note = "no indices: " + (
            ", ".join(sorted(exclusions)) or "the rule gives no resistance at some points"
        )
    else:
        mean = float(values.mean())
        sd = float(values.std())
        note = "no indices: it does not vary" if sd <= _SINGLE_PRECISION * mean else ""
    return {"mean": mean, "sd": sd, "share_in_range": share_in_range, "notes": note}
