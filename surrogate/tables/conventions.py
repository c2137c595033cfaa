"""The field's other ways to state an input: strength classes, cube and characteristic strengths, 19x100."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surrogate.tables.cells import Numbers, Unreadable, each_distinct
from surrogate.tables.grid import text_of
from surrogate.tables.headers import Meaning
from surrogate.tables.units import Unit

Columns = dict[str, NDArray[Any]]
Faults = dict[tuple[int, str], str]  # by place in the chunk and our column

_MEAN_OVER_CHARACTERISTIC_MPA = 8.0  # EN 1992-1-1 Table 3.1
_CUBE_SYMBOLS = ("fcu", "fcum", "fcube", "fccube", "fcmcube", "cubestrength")
_CHARACTERISTIC_SYMBOLS = {"fck": 1.0, "fckcyl": 1.0, "fckcube": 0.8}
_CLASS = re.compile(r"C ?([0-9]{1,3}) ?/ ?([0-9]{1,3})", re.IGNORECASE)
_SIZE = re.compile(r"[ØøΦφ⌀]? ?([0-9.¼½¾⅝⅞][^x×*]*?) ?[x×*] ?([0-9].*)", re.IGNORECASE)
# A stud is sold by its length before welding, which burns off about 5 mm.
_BURN_OFF_MM = 12.0


def concrete(columns: Columns, faults: Faults, cells: Sequence[Any], meaning: Meaning) -> None:
    """Turn ``f_c_mpa`` into a mean strength, with the basis that its header or a class implies."""
    strength = columns["f_c_mpa"]
    implied = np.full(len(strength), None, dtype=object)
    if meaning.symbol in _CUBE_SYMBOLS:
        implied[:] = "cube"
    elif meaning.symbol in _CHARACTERISTIC_SYMBOLS:
        # Adding the margin must not lift 4 ksi, mistaken for MPa, into the limits.
        for row in np.flatnonzero(strength < 10).tolist():
            faults[row, "f_c_mpa"] = (
                f"{strength[row]:g} MPa is too low for a characteristic strength; is it in ksi?"
            )
        strength[:] = strength * _CHARACTERISTIC_SYMBOLS[meaning.symbol] + _MEAN_OVER_CHARACTERISTIC_MPA
        implied[:] = "cylinder"
    elif "cyl" in meaning.symbol:
        implied[:] = "cylinder"
    for row in [row for row, column in faults if column == "f_c_mpa"]:
        text = text_of(cells[row])
        if (grade := _CLASS.fullmatch(text)) and 1.1 * int(grade[1]) < int(grade[2]) < 1.35 * int(grade[1]):
            strength[row], implied[row] = int(grade[1]) + _MEAN_OVER_CHARACTERISTIC_MPA, "cylinder"
            del faults[row, "f_c_mpa"]
        elif re.fullmatch(r"C ?[0-9]+", text, re.IGNORECASE):
            faults[row, "f_c_mpa"] = f"{text!r} may be a cube or a cylinder class; write it like C30/37"
    if "f_c_basis" not in columns:
        if meaning.symbol in _CUBE_SYMBOLS:
            columns["f_c_basis"] = implied
        return
    basis = columns["f_c_basis"]
    for row in np.flatnonzero(implied.astype(bool)).tolist():
        if basis[row] is None:
            basis[row] = implied[row]
        elif basis[row][:4] != implied[row][:4]:
            faults[row, "f_c_basis"] = (
                f"{basis[row]!r} contradicts the strength, which is given for a {implied[row]}"
            )


def is_stud_size(cell: Any) -> bool:
    return bool(_SIZE.fullmatch(text_of(cell)[:60]))


def stud_size(
    columns: Columns, faults: Faults, cells: Sequence[Any], unit: Unit | None, numbers: Numbers
) -> None:
    """Fill the diameter and height from cells such as 19x100. A column of their own counts first."""

    def read(cell: Any) -> tuple[float, float]:
        if size := _SIZE.fullmatch(text_of(cell)[:60]):
            # In 3/4 x 4 in, the last unit serves both.
            last = re.sub(r"^[0-9 ./,¼½¾-]+", "", size[2]) if size[1][-1].isnumeric() else ""
            try:
                return numbers.quantity(size[1] + last, "length", unit), numbers.quantity(
                    size[2], "length", unit
                )
            except Unreadable:
                pass
        return math.nan, math.nan

    sizes = np.array(each_distinct(cells, read).tolist(), dtype=float).reshape(-1, 2)
    for column, stated, tolerance_mm in (("d_mm", sizes[:, 0], 1.0), ("h_sc_mm", sizes[:, 1], _BURN_OFF_MM)):
        own = columns.setdefault(column, np.full(len(cells), np.nan))
        for row in np.flatnonzero(abs(own - stated) > tolerance_mm).tolist():
            faults[row, column] = f"{own[row]:g} mm contradicts the stud's size, {text_of(cells[row])}"
        np.copyto(own, stated, where=np.isnan(own))


def deck(columns: Columns, faults: Faults, symbols: dict[str, str]) -> None:
    """Our inputs from Hicks and Degtyarev's: both rib widths but no b_0, e_t and s_x."""
    nothing = np.full(len(columns["d_mm"]), np.nan)
    top, bottom = columns.get("b_top_mm", nothing), columns.get("b_bot_mm", nothing)
    if "b_0_mm" not in columns and top is not nothing and bottom is not nothing:
        columns["b_0_mm"] = np.where(top < bottom, top, (top + bottom) / 2)
        if "slab" not in columns:
            columns["slab"] = np.where(top < bottom, np.array("reentrant", dtype=object), None)  # type: ignore[call-overload]
    if symbols.get("e_mm") == "et":
        # e_t runs to the top of the web, and e to its mid-height.
        e_t = columns["e_mm"]
        for row in np.flatnonzero((e_t > 0) & np.isnan(top - bottom)).tolist():
            faults[row, "e_mm"] = "e_t needs both rib widths, b_top and b_bot, to give e_mm"
        columns["e_mm"] = np.where(e_t > 0, e_t - np.nan_to_num(top - bottom) / 4, e_t)
    if symbols.get("s_long_mm") == "sx":
        # In a deck s_x is between the two studs of one rib, which makes them a staggered pair.
        s_x, in_deck = columns["s_long_mm"], columns.get("h_p_mm", nothing) > 0
        position = columns.setdefault("position", np.full(len(s_x), None, dtype=object))
        position[in_deck & (s_x > 0) & (columns.get("n_r", nothing) == 2) & ~position.astype(bool)] = (
            "staggered"
        )
        s_x[in_deck | (s_x == 0)] = np.nan
