"""What each kind of part found, in a sentence or two for the report's summary.

Points outside the training domain, or outside a rule's range of validity, are drawn but never summarised.
"""

from collections.abc import Sequence

import pandas as pd

from surrogate.output import symbols
from surrogate.sensitivity.part import percent

_RESPONSES = {"pred_q_m_kn": "Q_{m}", "pred_s_u90_mm": "Slip capacity"}
_MOST_NAMED = 3
_SHARE_WORTH_NAMING = 0.05
_LEVEL_WITHIN = 0.02  # of Q_m
_ALL_OUTSIDE = "Every point lies outside the training domain."


def of_sobol(indices: pd.DataFrame) -> str:
    """The variables with the largest total indices."""
    sentences = []
    for output, label in _RESPONSES.items():
        own = indices[indices["output"] == output].sort_values("total", ascending=False)[:_MOST_NAMED]
        leading = [
            f"{symbols.named(variable)} ({100 * total:.0f}\u00a0%)"
            for variable, total in zip(own["variable"], own["total"], strict=True)
            if total >= _SHARE_WORTH_NAMING
        ]
        sentences.append(
            f"{label} depends most on {_listed(leading)}." if leading else f"{label} does not vary."
        )
    return " ".join(sentences)


def of_sweep(table: pd.DataFrame, variable: str, rules: Sequence[str]) -> str:
    """How Q_m moves along the sweep, and which rules lie above it."""
    known = _trained(table)
    if known.empty:
        return _ALL_OUTSIDE
    q_kn = known["pred_q_m_kn"]
    first, last = q_kn.iloc[0], q_kn.iloc[-1]
    start, end = (symbols.amount(variable, _rounded(value)) for value in known[variable].iloc[[0, -1]])
    if q_kn.max() < (1 + _LEVEL_WITHIN) * q_kn.min():
        course = f"stays near {q_kn.mean():.0f} kN"
    elif q_kn.max() > (1 + _LEVEL_WITHIN) * max(first, last):
        course = f"rises from {first:.0f} to {q_kn.max():.0f} kN and falls to {last:.0f} kN"
    elif q_kn.min() < (1 - _LEVEL_WITHIN) * min(first, last):
        course = f"falls from {first:.0f} to {q_kn.min():.0f} kN and rises to {last:.0f} kN"
    else:
        course = f"{'rises' if last > first else 'falls'} from {first:.0f} to {last:.0f} kN"
    return f"From {start} to {end}, Q_{{m}} {course}. {_rules_above(known, rules)}".strip()


def of_map(table: pd.DataFrame, rules: Sequence[str]) -> str:
    """The range of Q_m over the map, and which rules lie above it."""
    known = _trained(table)
    if known.empty:
        return _ALL_OUTSIDE
    q_kn = known["pred_q_m_kn"]
    return f"Q_{{m}} runs from {q_kn.min():.0f} to {q_kn.max():.0f} kN. {_rules_above(known, rules)}".strip()


def of_unsafe(table: pd.DataFrame, axes: Sequence[str], rules: Sequence[str]) -> str:
    """Each rule's highest probability of being unsafe, and where it is."""
    known = _trained(table)
    if known.empty:
        return _ALL_OUTSIDE
    sentences = []
    for name in rules:
        valid = _valid(known, name)
        if valid.empty:
            sentences.append(f"{symbols.rule(name)} is outside its range of validity throughout.")
            continue
        worst = valid.iloc[int(valid[f"prob_below_{name}"].argmax())]
        probability = worst[f"prob_below_{name}"]
        shown = percent(
            probability if worst[f"{name}_clipped"] or probability < 0.1 else round(probability, 2)
        )
        if worst[f"{name}_clipped"] and probability < 0.5:
            sentences.append(
                f"A test falls below {symbols.rule(name)} with a probability of {shown} or less."
            )
        else:
            place = symbols.settings({variable: _rounded(worst[variable]) for variable in axes})
            extent = f"{shown} or more" if worst[f"{name}_clipped"] else f"up to {shown}"
            sentences.append(
                f"A test falls below {symbols.rule(name)} with a probability of {extent} ({place})."
            )
    return " ".join(sentences)


def of_beta(shen: pd.DataFrame) -> str:
    """How the predicted β compares with the printed one, on both scales."""
    gap = (shen["beta_shen_scale"] - shen["beta_printed"]).abs().mean()
    above = int((shen["beta_printed"] > shen["beta"]).sum())
    return (
        f"On Shen's scale, β differs from the printed value by {gap:.2f} on average. "
        f"The rule β·k_{{t}} exceeds Q_{{m}} in {above or 'none'} of the {len(shen)} cases."
    )


def of_scatter(summary: pd.DataFrame, inputs: Sequence[str]) -> str:
    """The scatter that the inputs cause, beside the model's error."""
    cov = summary.set_index("source")["cov"].round(3)
    leading = max(inputs, key=lambda name: cov[f"{name} alone"])
    return (
        f"The inputs' scatter gives Q_{{m}} a CoV of {percent(cov['all inputs'])}, most of all through "
        f"{symbols.named(leading)}. The model's error alone gives {percent(cov['model error alone'])}."
    )


def _rounded(value: float) -> float:
    return float(f"{value:.3g}" if abs(value) >= 100 else f"{value:.2g}")


def _trained(table: pd.DataFrame) -> pd.DataFrame:
    """The points inside the training domain."""
    return table[table["in_domain"].fillna(False)]


def _valid(table: pd.DataFrame, rule: str) -> pd.DataFrame:
    return table[table[f"{rule}_in_range"].fillna(False)]


def _rules_above(table: pd.DataFrame, rules: Sequence[str]) -> str:
    excess = {
        symbols.rule(name): (valid[f"{name}_kn"] / valid["pred_q_m_kn"]).max() - 1
        for name in rules
        if len(valid := _valid(table, name))
    }
    above = [f"{label} by up to {percent(round(most, 2))}" for label, most in excess.items() if most >= 0.005]
    if above:
        return f"It is exceeded by {_listed(above)}."
    return f"It is not exceeded by {_listed(list(excess), 'or')}." if excess else ""


def _listed(items: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
