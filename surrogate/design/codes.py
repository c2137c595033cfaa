"""The design codes that a user can choose between."""

from collections.abc import Callable
from typing import NamedTuple

from surrogate.errors import InputError, Problem
from surrogate.inputs.design import Design
from surrogate.rules import aisc22, ec4
from surrogate.rules.check import Check

GAMMA_V_LIMITS = (1.0, 2.0)


class Code(NamedTuple):
    title: str
    short: str
    checks: Callable[[Design], list[Check]]


CODES = {
    "ec4": Code("EN 1994-1-1", "EN 1994", ec4.checks),
    "aisc22": Code("AISC 360-22", "AISC", aisc22.checks),
}


def chosen(code: str | None) -> dict[str, Code]:
    """The design codes to apply: the one that is named, or both for None."""
    if code is None:
        return CODES
    if code not in CODES:
        raise InputError([Problem(None, "code", f"{code[:40]!r} is not one of {', '.join(CODES)}")])
    return {code: CODES[code]}


def check_gamma_v(gamma_v: float) -> None:
    """Refuse a partial factor γ_V outside ``GAMMA_V_LIMITS``."""
    low, high = GAMMA_V_LIMITS
    if not low <= gamma_v <= high:
        raise InputError([Problem(None, "gamma_v", f"{gamma_v:g} is outside {low:g} to {high:g}")])
