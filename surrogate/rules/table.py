"""Every rule on a table of connections, with notes that say what to make of each number."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.errors import InputError
from surrogate.inputs.batch import Connections, to_design, to_frame
from surrogate.inputs.checks import overflows_trough
from surrogate.inputs.defaults import defaults_note
from surrogate.inputs.design import ARRAY_OPS, CENTRAL, SOLID, Designs
from surrogate.rules import aisc22, beta, ec4
from surrogate.rules.registry import RULES
from surrogate.rules.rule import Reason, RuleResult, texts_at, without_deck

RIB_DIRECTIONS = ("across", "along")
# Every result but the notes.
COLUMNS: Mapping[str, str] = {
    "k_t": "EN 1994's factor for ribs across the beam",
    "beta": "Shen's factor",
    "k_l": "EN 1994's factor for ribs along the beam",
    **{f"{name}_kn": f"{rule.label}, kN per stud" for name, rule in RULES.items()},
    "ec4_kn": "EN 1994 with k_t or k_l, kN per stud",
}
_RULES_FOR_RIBS_ALONG = ("ec4", "aisc22", "aisc")
_CAVEATS = {
    "mean": "",
    "characteristic": "only the codes and degtyarev_hicks are calibrated for the characteristic basis",
    "design": "only ec4 and ec4_annex_g are calibrated for the design basis (AISC's Q_n is on the characteristic)",
}


def apply_rules(connections: Connections, basis: str = "mean", *, ribs: str = "across") -> pd.DataFrame:
    """Give each design rule's resistance of a stud, in kN.

    Parameters
    ----------
    connections : Connection, list of them, or DataFrame
        In mm and MPa.
    basis : {"mean", "characteristic", "design"}
        The strengths and the partial factor that are used.
    ribs : {"across", "along"}
        Each connection's own ``ribs`` says which way its ribs run. "along" says it for all, and then the
        results are ``k_l``, ``ec4_kn``, ``aisc22_kn``, ``aisc_kn`` and ``notes``.

    Returns
    -------
    DataFrame
        The inputs, then ``k_t``, ``beta``, ``k_l``, ``NAME_kn`` for each of ``RULES``, and ``notes``. A rule
        that does not apply is NaN.

    Examples
    --------
    >>> p_rd_kn = studslip.apply_rules(stud, basis="design")["ec4_kn"]
    """
    frame = to_frame(connections)
    results = rule_columns(frame, basis, ribs)
    # An input column with a result's name gets the prefix input_.
    renamed = frame.rename(columns={name: f"input_{name}" for name in results.columns})
    return pd.concat([renamed, results], axis=1)


def rule_columns(frame: pd.DataFrame, basis: str, ribs: str) -> pd.DataFrame:
    """The results of ``apply_rules`` without the input."""
    if ribs not in RIB_DIRECTIONS:
        raise InputError(f"ribs run {' or '.join(RIB_DIRECTIONS)} the beam, not {ribs!r}")
    design = to_design(frame)
    if ribs == "along":
        design = _with_ribs_along(design, frame)
        rules = {
            name: replace(RULES[name], exclusions=lambda c: [without_deck(c)])
            for name in _RULES_FOR_RIBS_ALONG
        }
        factors = {"k_l": ec4.k_l(design)}
    else:
        rules = dict(RULES)
        factors = {"k_t": ec4.k_t(design), "beta": beta.factor(design), "k_l": ec4.k_l(design)}
    results = {name: rule.with_detailing(design, basis) for name, rule in rules.items()}
    columns = factors | {f"{name}_kn": result.kn for name, result in results.items()}
    return pd.DataFrame(columns | {"notes": _notes(design, results, basis)}, index=frame.index)


def _with_ribs_along(design: Designs, frame: pd.DataFrame) -> Designs:
    """Run every deck's ribs along the beam.

    A row of studs that is then too wide for its trough only gets a note. With a column ``ribs`` it is refused.
    """
    if "ribs" in frame and (frame["ribs"] == "across").any():
        raise InputError("ribs is along for the whole table, but its column ribs says across")
    if "s_long_mm" in frame:
        stated_mm = pd.to_numeric(frame["s_long_mm"], errors="coerce").to_numpy(dtype=float, na_value=np.inf)
        design = design._replace(s_long_mm=stated_mm)
    return design._replace(
        ribs_along=1.0 * (design.slab != SOLID),
        position=np.full_like(design.position, CENTRAL),
        offset_mm=np.zeros_like(design.offset_mm),
    )


def _notes(design: Designs, results: Mapping[str, RuleResult], basis: str) -> NDArray[np.object_]:
    """Each row's note. Rows of a long table share few patterns of reasons, so each is worded once."""
    too_wide = Reason(overflows_trough(design, ARRAY_OPS), "the studs do not fit across the trough")
    assumed = aisc22.assumptions(design)
    if basis == "mean":  # which takes F_u as given
        assumed = [reason for reason in assumed if reason.text != aisc22.OWN_CAP]
    reasons = [
        too_wide,
        *assumed,
        *(reason for result in results.values() for reason in (*result.empty, *result.outside)),
    ]
    facts = pd.DataFrame(dict(enumerate([design.defaults, *(r.rows for r in reasons if np.any(r.rows))])))
    pattern = facts.groupby(list(facts.columns), sort=False).ngroup().to_numpy()
    texts = []
    for row in np.unique(pattern, return_index=True)[1]:
        defaults = defaults_note(design.defaults[row], also=("density_kg_m3",))
        parts = [*texts_at([too_wide], row), defaults, *_rule_notes(results, row)]
        parts += [*texts_at(assumed, row), _CAVEATS[basis]]
        texts.append("; ".join(filter(None, parts)))
    return np.array(texts, dtype=object)[pattern]


def _rule_notes(results: Mapping[str, RuleResult], row: int) -> list[str]:
    outside = []
    remarks = []
    empty: dict[str, list[str]] = {}
    for name, result in results.items():
        if broken := texts_at(result.outside, row):
            outside.append(f"{name} outside its range: {', '.join(broken)}")
        why_empty = next(iter(texts_at(result.empty, row)), None)
        if why_empty:
            empty.setdefault(why_empty, []).append(name)
        elif RULES[name].remark:
            remarks.append(f"{name} {RULES[name].remark}")
    return [
        *outside,
        *(f"{', '.join(names)} not applicable: {text}" for text, names in empty.items()),
        *remarks,
    ]
