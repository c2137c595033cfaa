"""Every rule on a table of connections, with notes that say what to make of each number."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.errors import InputError
from surrogate.inputs.batch import Connections, to_design, to_frame
from surrogate.inputs.connection import SOLID, Design, defaults_note
from surrogate.rules import beta, ec4
from surrogate.rules.registry import RULES
from surrogate.rules.rule import RuleResult

RIB_DIRECTIONS = ("across", "along")
_UNCALIBRATED = "only ec4 and ec4_annex_g are calibrated for the {} basis"


def apply_rules(connections: Connections, basis: str = "mean", *, ribs: str = "across") -> pd.DataFrame:
    """The input, then ``k_t``, ``beta``, ``NAME_kn`` for each rule, and ``notes``.

    ``basis`` is mean, characteristic or design. A rule that does not apply is NaN. With ``ribs="along"``
    the beam, only EN 1994 applies, and the columns are ``k_l``, ``ec4_kn`` and ``notes``.
    """
    frame = to_frame(connections)
    results = rule_columns(frame, basis, ribs)
    # An input column with a result's name is kept, under another.
    renamed = frame.rename(columns={name: f"input_{name}" for name in results.columns})
    return pd.concat([renamed, results], axis=1)


def rule_columns(frame: pd.DataFrame, basis: str, ribs: str) -> pd.DataFrame:
    """The results of ``apply_rules`` without the input."""
    if ribs not in RIB_DIRECTIONS:
        raise InputError(f"ribs run {' or '.join(RIB_DIRECTIONS)} the beam, not {ribs!r}")
    design = to_design(frame)
    uncovered = {"lightweight concrete": design.lightweight == 1}
    if ribs == "along":
        if "ribs" in frame and (frame["ribs"] == "across").any():
            raise InputError("ribs is along for the whole table, but its column ribs says across")
        results = {"ec4": ec4.RIBS_ALONG(design, basis)}
        h_p = np.where(design.slab == SOLID, np.nan, design.h_p_mm)
        factors = {"k_l": ec4.k_l(design.b_0_mm, h_p, design.h_sc_mm)}
        caveat = ""
    else:
        uncovered |= {"three studs": design.n_r == 3, "ribs along, among ribs across": design.ribs_along == 1}
        design = design._replace(n_r=np.minimum(design.n_r, 2))
        results = {name: rule(design, basis) for name, rule in RULES.items()}
        factors = {"k_t": ec4.k_t(design), "beta": beta.factor(design)}
        caveat = "" if basis == "mean" else _UNCALIBRATED.format(basis)
    columns = factors | {f"{name}_kn": result.kn for name, result in results.items()}
    table = pd.DataFrame(columns | {"notes": _notes(design, results, caveat)}, index=frame.index)
    for kind, rows in uncovered.items():
        table.loc[rows, list(columns)] = np.nan
        table.loc[rows, "notes"] = f"no rule is given for {kind}"
    return table


def _notes(design: Design, results: Mapping[str, RuleResult], caveat: str) -> NDArray[np.object_]:
    """Each row's note. Rows of a long table share few patterns of reasons, so each is worded once."""
    masks = [reason.rows for result in results.values() for reason in (*result.empty, *result.outside)]
    pattern = pd.factorize(design.defaults)[0]
    for start in range(0, len(masks), 24):
        for mask in masks[start : start + 24]:
            pattern = 2 * pattern + mask
        pattern = pd.factorize(pattern)[0]
    first_rows = np.unique(pattern, return_index=True)[1]
    texts = [_note(int(design.defaults[row]), results, row, caveat) for row in first_rows]
    return np.array(texts, dtype=object)[pattern]


def _note(defaults: int, results: Mapping[str, RuleResult], row: int, caveat: str) -> str:
    parts = [defaults_note(defaults)]
    empty: dict[str, list[str]] = {}
    for name, result in results.items():
        if broken := [text for rows, text in result.outside if rows[row]]:
            parts.append(f"{name} outside its range: {', '.join(broken)}")
        for rows, text in result.empty:
            if rows[row]:
                empty.setdefault(text, []).append(name)
    parts += [f"{', '.join(names)} not applicable: {text}" for text, names in empty.items()]
    return "; ".join(filter(None, [*parts, caveat]))
