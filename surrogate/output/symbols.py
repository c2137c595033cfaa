"""Inputs and design rules in words and symbols, for reports and figures. In this text, ``_{x}`` is a subscript."""

import re
from collections.abc import Mapping

from surrogate.inputs.fields import INPUTS
from surrogate.rules import RULES

# Each variable's words and symbol. An input that is not listed takes its label on the page's form.
_VARIABLES = {
    "slab": ("slab", ""),
    "d_mm": ("diameter", "d"),
    "h_sc_mm": ("stud height", "h_{sc}"),
    "f_c_mpa": ("concrete strength", "f_{c}"),
    "f_c_basis": ("concrete strength given as", ""),
    "concrete_type": ("concrete", ""),
    "f_u_mpa": ("stud strength", "f_{u}"),
    "f_y_mpa": ("stud yield strength", "f_{y}"),
    "h_p_mm": ("deck height", "h_{p}"),
    "b_0_mm": ("trough width", "b_{0}"),
    "t_mm": ("sheet thickness", "t"),
    "b_top_mm": ("rib's top width", "b_{top}"),
    "b_bot_mm": ("rib's bottom width", "b_{bot}"),
    "n_r": ("number of studs", "n_{r}"),
    "s_y_mm": ("spacing across the beam", "s_{y}"),
    "s_long_mm": ("spacing along the beam", "s_{long}"),
    "e_mm": ("distance to the web", "e"),
    "h_sc_over_d": ("stud height", "h_{sc}/d"),
    "embedment_over_d": ("embedment", "(h_{sc} − h_{p})/d"),
    "b_0_over_h_p": ("trough width", "b_{0}/h_{p}"),
    "b_0_over_d": ("trough width", "b_{0}/d"),
    "f_y_over_f_u": ("stud yield ratio", "f_{y}/f_{u}"),
    "s_y_over_d": ("spacing across the beam", "s_{y}/d"),
    "s_long_over_d": ("spacing along the beam", "s_{long}/d"),
    "cover_mm": ("cover", ""),
    "offset_share": ("offset in the trough", ""),
}
_SENSES = {"offset_share": "−1 unfavourable, +1 favourable", "e_mm": "mm; large is favourable"}
SUBSCRIPT = re.compile(r"_\{(\w+)\}")


def named(variable: str) -> str:
    """A variable within a sentence, such as ``trough width b_{0}``."""
    return " ".join(filter(None, _words_and_symbol(variable)))


def heading(variable: str) -> str:
    """A variable as a row or a tick is labelled, such as ``Trough width b_{0}``."""
    words = named(variable)
    return words[0].upper() + words[1:]


def axis_label(variable: str) -> str:
    """The heading with its unit, in matplotlib's notation."""
    remark = _SENSES.get(variable) or _unit(variable)
    return math_text(heading(variable) + f" ({remark})" * bool(remark))


def amount(variable: str, value: float | str) -> str:
    """A value with its unit, such as ``19 mm``."""
    if isinstance(value, str):
        return value.replace("_", " ")
    digits = f"{value:.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0:.4g}"
    return f"{digits.replace('-', '−')}\u00a0{_unit(variable)}".strip()


def settings(values: Mapping[str, float | str]) -> str:
    """Values as an engineer lists them, such as ``d = 19 mm, stud position: F``."""
    parts = []
    for variable, value in values.items():
        words, symbol = _words_and_symbol(variable)
        parts.append((f"{symbol}\u00a0=\u00a0" if symbol else f"{words}: ") + amount(variable, value))
    return ", ".join(parts)


def rule(name: str) -> str:
    """A design rule's label, such as ``EN 1994 k_{t}``."""
    return RULES[name].label.replace("k_t", "k_{t}")


def without_column_names(message: str) -> str:
    """A message with each variable's column name, such as ``b_0_mm``, replaced by its symbol or its words."""

    def replaced(match: re.Match[str]) -> str:
        words, symbol = _words_and_symbol(match[0]) if match[0] in {*_VARIABLES, *INPUTS} else (match[0], "")
        return symbol or words

    return re.sub(r"\b\w+_\w+\b", replaced, message)


def subscripted(text: str) -> str:
    """Mark the subscripts in a text: h_sc becomes h_{sc}. A column's name stays as it is."""
    return re.sub(r"\b([A-Za-z])_([A-Za-z0-9]+)\b", r"\1_{\2}", text)


def math_text(text: str) -> str:
    """``text`` with its subscripts as matplotlib draws them."""
    return SUBSCRIPT.sub(r"$_\\mathregular{\1}$", text)


def _words_and_symbol(variable: str) -> tuple[str, str]:
    return _VARIABLES.get(variable) or (INPUTS[variable].label.lower(), "")


def _unit(variable: str) -> str:
    return INPUTS[variable].unit if variable in INPUTS else "mm" * variable.endswith("_mm")
