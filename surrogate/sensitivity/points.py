"""Predictions and design rules at a study's points, with warnings for those outside the training domain."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from surrogate.errors import InputError
from surrogate.inputs import batch
from surrogate.inputs.design import Designs
from surrogate.model import domain
from surrogate.model.predictor import Predictor
from surrogate.rules import RULES
from surrogate.sensitivity import variables
from surrogate.sensitivity.part import Context, percent
from surrogate.sensitivity.variables import Varied

_PREDICTED = [
    *("pred_q_m_kn", "pred_q_lo_kn", "pred_q_hi_kn", "pred_s_m_mm", "pred_s_m_lo_mm", "pred_s_m_hi_mm"),
    *("pred_s_u_mm", "pred_s_u90_mm", "prob_ductile_ec4", "in_domain"),
]
_UNTESTED = re.compile("no test behind [^;]*")


class Coverage:
    """Counts the points that the model's training does not cover."""

    def __init__(self, predictor: Predictor) -> None:
        self._ranges = predictor.info["training_domain"]
        self._points = 0
        self._outside = 0
        self._ranges_left: set[str] = set()
        self._untested: Counter[str] = Counter()

    def add(self, design: Designs, notes: "pd.Series[str]") -> None:
        excess = domain.excess(design, self._ranges)
        self._points += len(design.d_mm)
        self._outside += int(np.count_nonzero(excess.outside))
        self._ranges_left.update(excess.left)
        for text, count in notes.value_counts().items():
            self._untested.update(dict.fromkeys(_UNTESTED.findall(str(text)), count))

    def warnings(self) -> list[str]:
        note = domain.outside_note(self._ranges_left, self._ranges)
        outside = [f"{percent(self._outside / self._points)} of the points are {note}"] if note else []
        return outside + [
            f"at {percent(count / self._points)} of the points, {note}"
            for note, count in sorted(self._untested.items())
        ]


def evaluate(
    values: Mapping[str, Varied], context: Context, rules: Iterable[str], basis: str = "mean"
) -> tuple[pd.DataFrame, list[str]]:
    """Tabulate the prediction and the rules at each point. An impossible one gets its cause and no result."""
    inputs = variables.connections(values)
    design, problems = variables.check(inputs, context.predictor)
    valid = ~batch.bad_rows(problems, len(inputs))
    causes = {(row or 1) - 1: f"{column}: {cause}" for row, column, cause in reversed(problems)}
    if not valid.any():
        raise InputError(f"no point is a possible connection; at the first, {causes[0]}")
    design = batch.take(design, valid)
    predicted = context.predictor.predict(inputs[valid], context.level)
    results = predicted[_PREDICTED].astype({"in_domain": "boolean"})
    results["log_sd"] = context.predictor.resistance(inputs[valid]).log_sd
    coverage = Coverage(context.predictor)
    coverage.add(design, predicted["notes"])
    warnings = coverage.warnings()
    for name in rules:
        result = RULES[name](design, basis)
        results[f"{name}_kn"] = result.kn
        results[f"{name}_in_range"] = pd.array(result.in_range, dtype="boolean")
        if np.isnan(result.kn).all():
            reasons = ", ".join(text for rows, text in result.empty if np.any(rows))
            warnings.append(f"{name} applies at no point: {reasons}")
    if causes:
        share = percent(len(causes) / len(inputs))
        first = causes[min(causes)]
        warnings.append(f"{share} of the points are impossible and have no result, such as {first}")
    ratios = {name: values[name] for name in variables.RATIOS if name in values}
    table = pd.DataFrame(ratios, index=inputs.index).join(inputs).join(results)
    table["notes"] = pd.concat([predicted["notes"], "impossible: " + pd.Series(causes, dtype=object)])
    return table, warnings
