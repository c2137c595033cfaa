"""One connection's inputs as people type them, such as 3/4in, C30/37 and favourable, read as a table's cells are."""

import math
from collections.abc import Mapping
from typing import NoReturn

from surrogate.errors import InputError, Problem
from surrogate.inputs import words
from surrogate.inputs.defaults import CYLINDER_OVER_CUBE, MEAN_OVER_SPECIFIED_MPA
from surrogate.inputs.fields import CHOICES, LIMITS
from surrogate.notation.numbers import Numbers, Unreadable
from surrogate.notation.units import dimension_of

_NUMBERS = Numbers(None, "")


def from_text(given: Mapping[str, object]) -> dict[str, object]:
    """``given`` with its text as our words, and as numbers in mm and MPa. Raises ``InputError``."""
    inputs = dict(given)
    texts = {name: value for name, value in given.items() if isinstance(value, str)}
    for name, text in texts.items():
        if name in CHOICES:
            inputs[name] = words.choice(text, name)
        elif name in LIMITS and name != "f_c_mpa" and not (name == "d_mm" and words.is_stud_size(text)):
            inputs[name] = _number(name, text)
    if isinstance(size := inputs.get("d_mm"), str):
        _read_size(inputs, size)
    if "f_c_mpa" in texts:
        _read_strength(inputs, texts["f_c_mpa"])
    return inputs


def _number(name: str, text: str) -> float | None:
    if words.is_none(text, name):
        return 0
    try:
        value = _NUMBERS.quantity(text, dimension_of(name), None)
    except Unreadable as error:
        said = words.value_said(text, name, None, _NUMBERS)
        if said is None:
            _refuse(name, str(error).partition("; give --")[0])
        value = said
    return None if math.isnan(value) else value


def _read_size(inputs: dict[str, object], text: str) -> None:
    d_mm, h_mm = words.size_said(text, None, _NUMBERS)
    if math.isnan(d_mm):
        _refuse("d_mm", f"{text[:40]!r} is not a number")
    own_mm = inputs.get("h_sc_mm")
    if isinstance(own_mm, int | float) and abs(own_mm - h_mm) > words.BURN_OFF_MM:
        _refuse("h_sc_mm", f"{own_mm:g} mm contradicts the stud's size, {text}")
    inputs.update(d_mm=d_mm, h_sc_mm=h_mm if own_mm is None else own_mm)


def _read_strength(inputs: dict[str, object], text: str) -> None:
    strength = words.strength_said(text, None, _NUMBERS)
    if math.isnan(strength.mpa):
        inputs["f_c_mpa"] = _number("f_c_mpa", text)
        return
    if strength.concrete_type:
        if inputs.get("concrete_type") not in (None, strength.concrete_type):
            _refuse("concrete_type", f"{inputs['concrete_type']} contradicts {text!r}")
        inputs["concrete_type"] = strength.concrete_type
    inputs["f_c_mpa"] = strength.mpa
    if not (strength.is_class or strength.is_grade):
        return
    basis = inputs.get("f_c_basis")
    if strength.is_grade and basis is None:
        _refuse(
            "f_c_mpa", f"{text!r} may be a cube or a cylinder class; write it like C30/37, or give f_c_basis"
        )
    on_cubes = strength.is_grade and basis == "cube"
    if not on_cubes and basis not in (None, "cylinder", "specified"):
        _refuse("f_c_basis", f"{basis!r} contradicts the strength, which is given for a cylinder")
    if strength.mpa < LIMITS["f_c_mpa"][0]:
        _refuse("f_c_mpa", f"{strength.mpa:g} MPa is too low for a characteristic strength")
    inputs["f_c_mpa"] = strength.mpa * (CYLINDER_OVER_CUBE if on_cubes else 1) + MEAN_OVER_SPECIFIED_MPA
    if basis is not None:
        inputs["f_c_basis"] = "cylinder"  # it is now a mean, and must not be converted again


def _refuse(name: str, cause: str) -> NoReturn:
    raise InputError([Problem(None, name, cause)])
