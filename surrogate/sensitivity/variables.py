"""What a study can set or vary: a connection's inputs, and ratios that keep its geometry valid."""

import difflib
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.errors import InputError, Problem
from surrogate.inputs import batch
from surrogate.inputs.checks import limit_cause
from surrogate.inputs.design import Designs, Values
from surrogate.inputs.fields import (
    CHOICES,
    COUNTS,
    INPUT_COLUMNS,
    INPUTS,
    LIMITS,
    REQUIRED_COLUMNS,
    YES_OR_NO,
)
from surrogate.model.predictor import Predictor

Setting = str | int | float
# One value for all the points of a study, or one for each.
Varied = Setting | Sequence[Setting] | NDArray[np.generic]


class Ratio(NamedTuple):
    """A derived variable, such as h_sc / d, from which the input ``sets`` is worked out."""

    sets: str
    limits: tuple[float, float]
    needs: tuple[str, ...]
    value: Callable[[Values, pd.DataFrame], "Values | pd.Series[float]"]


def _e_mm(share: Values, inputs: pd.DataFrame) -> Values:
    c, _ = batch.check(inputs)
    room = (c.b_top_mm.clip(max=c.b_bot_mm) - c.d_mm) / 2
    return c.e_mm - c.offset_mm + share * room


def _times(sets: str, limits: tuple[float, float], other: str) -> Ratio:
    return Ratio(sets, limits, (other,), lambda ratio, inputs: ratio * inputs[other])


# In the order in which they are worked out: a later one may need what an earlier one sets.
RATIOS = {
    "h_sc_over_d": _times("h_sc_mm", (2, 50), "d_mm"),
    "embedment_over_d": Ratio(
        "h_sc_mm", (0.05, 50), ("d_mm",), lambda ratio, c: c.get("h_p_mm", 0) + ratio * c["d_mm"]
    ),
    "b_0_over_h_p": _times("b_0_mm", (0.1, 40), "h_p_mm"),
    "b_0_over_d": _times("b_0_mm", (1.3, 100), "d_mm"),
    "f_y_over_f_u": _times("f_y_mpa", (0.15, 1), "f_u_mpa"),
    "s_y_over_d": _times("s_y_mm", (0, 100), "d_mm"),
    "s_long_over_d": _times("s_long_mm", (2, 1000), "d_mm"),
    "cover_mm": Ratio("slab_depth_mm", (0, 980), ("h_sc_mm",), lambda cover, c: c["h_sc_mm"] + cover),
    "offset_share": Ratio("e_mm", (-1, 1), ("h_p_mm", "b_0_mm"), _e_mm),
}
NAMES = (*INPUT_COLUMNS, *RATIOS)
DISCRETE = (*CHOICES, *COUNTS)
_DECK_ONLY = tuple(name for name, declared in INPUTS.items() if declared.scope in ("deck", "across"))


def check_known(name: object, known: Collection[str], what: str) -> None:
    """Refuse a name that is not ``known``, and suggest the nearest."""
    if name not in known:
        close = difflib.get_close_matches(str(name), known, n=1)
        advice = f"did you mean {close[0]}?" if close else f"use {', '.join(known)}"
        raise ValueError(f"unknown {what} {str(name)[:40]!r}: {advice}")


def check_names(names: Collection[str]) -> None:
    """Refuse an unknown variable, and two that set the same input."""
    seen: dict[str, str] = {}
    for name in names:
        check_known(name, NAMES, "variable")
        if (target := _input_of(name)) in seen:
            raise ValueError(f"{seen[target]} and {name} both set {target}")
        seen[target] = name


def checked_value(name: str, value: object) -> Setting:
    """A study file's value as the variable's number or word. Raises ``ValueError`` if no connection can have it."""
    if name not in CHOICES:
        return checked_number(name, value)
    if name in YES_OR_NO and isinstance(value, bool):
        return CHOICES[name][value]
    if value not in CHOICES[name]:
        raise ValueError(f"{name}: {repr(value)[:40]} is not one of {', '.join(CHOICES[name])}")
    return str(value)


def checked_number(name: str, value: object) -> float:
    """``checked_value`` for a variable that takes a number. A count is returned as an int."""
    shown = repr(value)[:40]
    if isinstance(value, np.integer | np.floating):
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{name}: {shown} is not a number")
    low, high = RATIOS[name].limits if name in RATIOS else LIMITS[name]
    if low <= value <= high and (name not in COUNTS or value % 1 == 0):
        return int(value) if name in COUNTS else float(value)
    if name in RATIOS:
        raise ValueError(f"{name}: {shown} is outside {low:g} to {high:g}")
    raise ValueError(f"{name}: {limit_cause(name, min(max(value, -1e300), 1e300))}")


def checked_range(name: str, ends: object) -> tuple[float, float]:
    """The ends of a variable's range. Raises ``ValueError`` unless both are possible and the range rises."""
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise ValueError(f"{name}: a range is [low, high]")
    low, high = (checked_number(name, end) for end in ends)
    if low >= high:
        raise ValueError(f"{name}: the range must rise, but runs from {low:g} to {high:g}")
    return low, high


def overridden(base: Mapping[str, Varied], changes: Mapping[str, Varied]) -> dict[str, Varied]:
    """Apply ``changes`` to a connection, dropping what they contradict, such as ``position`` when e is set."""
    replaced = {_input_of(name) for name in changes}
    if "position" in replaced:
        replaced.add("e_mm")
    elif "e_mm" in replaced and base.get("position") != "staggered":
        replaced.add("position")
    if replaced & {"concrete_type", "density_kg_m3"}:  # either settles the other
        replaced |= {"concrete_type", "density_kg_m3"}
    if isinstance(slab := changes.get("slab"), str) and slab == "solid":
        replaced.update(_DECK_ONLY)
    return {name: value for name, value in base.items() if _input_of(name) not in replaced} | dict(changes)


def connections(values: Mapping[str, Varied]) -> pd.DataFrame:
    """A row of inputs per point, unchecked. Each variable has one value, or an array with one per point."""
    rows = max((np.size(value) for value in values.values() if not pd.api.types.is_scalar(value)), default=1)
    inputs = pd.DataFrame({name: values[name] for name in INPUT_COLUMNS if name in values}, index=range(rows))
    given = {_input_of(name) for name in values}
    _require(REQUIRED_COLUMNS, given, "the connection")
    for name, ratio in RATIOS.items():
        if name in values:
            _require(ratio.needs, given, name)
            inputs[ratio.sets] = ratio.value(np.asarray(values[name]), inputs)
    return inputs


def check(inputs: pd.DataFrame, predictor: Predictor) -> tuple[Designs, list[Problem]]:
    """The design of every point, and the problems of those that cannot be built or that the model refuses."""
    design, problems = batch.check(inputs)
    buildable = np.flatnonzero(~batch.bad_rows(problems, len(inputs)))
    refusals = predictor.refusals(batch.take(design, buildable) if problems else design)
    problems += [
        problem._replace(row=int(buildable[problem.row - 1]) + 1) for problem in refusals if problem.row
    ]
    return design, problems


def valid_connections(values: Mapping[str, Varied], predictor: Predictor) -> tuple[pd.DataFrame, Designs]:
    """The inputs and design of every point. Raises ``InputError`` naming the first impossible point."""
    inputs = connections(values)
    design, problems = check(inputs, predictor)
    if problems:
        row, column, cause = problems[0]
        varied = {
            name: np.asarray(v)[(row or 1) - 1] for name, v in values.items() if not pd.api.types.is_scalar(v)
        }
        where = f" (at {describe(varied)})" if varied else ""
        raise InputError(f"{column}: {cause}{where}")
    return inputs, design


def describe(values: Mapping[str, Setting]) -> str:
    return ", ".join(
        f"{name} = {v if isinstance(v, str) else format(v, '.5g')}" for name, v in values.items()
    )


def _input_of(name: str) -> str:
    return RATIOS[name].sets if name in RATIOS else name


def _require(needs: Collection[str], given: Collection[str], user: str) -> None:
    if missing := [name for name in needs if name not in given]:
        raise InputError(f"{user} needs {', '.join(missing)}: give it under [connection]")
