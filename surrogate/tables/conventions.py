"""The field's other ways to state a stud and a rib: 19x100, and the symbols of Hicks and Degtyarev."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surrogate.tables.cells import Numbers, Unreadable, each_distinct, is_fraction
from surrogate.tables.draft import Faults
from surrogate.tables.grid import text_of
from surrogate.tables.units import Unit, unit_named

Columns = dict[str, NDArray[Any]]

_SIZE = re.compile(r"([0-9.¼½¾⅝⅞][^x×*]*?) ?[x×*] ?([0-9].*)", re.IGNORECASE)
# What a schedule writes around a stud's two sizes. SD is the stud's symbol in ISO 13918.
_DRESSING = re.compile(
    r"[øφ⌀]|^(sd[12]?\b|sd|kbd?|m|d)[ -]*(?=[0-9øφ⌀])|(?<![a-z])(dia|diam|long|lg|law|headed|shear|studs?)\b\.?",
    re.IGNORECASE,
)
# A stud is sold by its length before welding, which burns off about 5 mm.
_BURN_OFF_MM = 12.0


def undressed(cell: Any) -> str:
    """A stud's size without the words and signs around its numbers."""
    return " ".join(_DRESSING.sub(" ", text_of(cell)[:60]).split())


def is_stud_size(cell: Any) -> bool:
    return bool(_SIZE.fullmatch(undressed(cell)))


def stud_size(
    columns: Columns, faults: Faults, cells: Sequence[Any], unit: Unit | None, numbers: Numbers
) -> None:
    """Fill the diameter and height from cells such as 19x100. A column of their own counts first."""

    def read(cell: Any) -> tuple[float, float]:
        if size := _SIZE.fullmatch(undressed(cell)):
            # In 3/4 x 4 in, the last unit serves both.
            last = re.sub(r"^[0-9 ./,¼½¾-]+", "", size[2]) if size[1][-1].isnumeric() else ""
            both = unit or (unit_named("in") if is_fraction(size[1].rstrip('"″”')) else None)
            try:
                d_mm = numbers.quantity(size[1] + last, "length", both)
                return d_mm, numbers.quantity(size[2], "length", both)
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
    nothing = np.full(len(next(iter(columns.values()), ())), np.nan)
    top = columns.get("b_top_mm", nothing)
    bottom = columns.get("b_bot_mm", nothing)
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
        s_x = columns["s_long_mm"]
        in_deck = columns.get("h_p_mm", nothing) > 0
        position = columns.setdefault("position", np.full(len(s_x), None, dtype=object))
        position[in_deck & (s_x > 0) & (columns.get("n_r", nothing) == 2) & ~position.astype(bool)] = (
            "staggered"
        )
        s_x[in_deck | (s_x == 0)] = np.nan
