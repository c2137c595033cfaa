"""Numbers as people write them: with either decimal mark, as fractions of an inch, or with a unit."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from surrogate.errors import InputError
from surrogate.notation.column import NEVER_CALCULATED, Cells, text_of
from surrogate.notation.units import Unit, to_ours, unit_named

_MISSING = {"", ".", "/", "na", "n/a", "n.a.", "n.a", "<na>", "nan", "null", "none", "\\n"}
_UNKNOWN = {"?", "unknown", "missing", "not given", "not reported"}
_MISSING |= {"n/r", "nr", "n.r.", "n.d.", "not applicable", *_UNKNOWN}
# Those of Excel in any language, of LibreOffice and of Google Sheets, and a column too narrow to show its number.
_ERROR = re.compile(
    r"#(N/?[ADVB]|N/A .*|N\.A\.|Н/Д|I/T|YOK|HIÁNYZIK|NENÍ_K_DISPOZICI|[^\W\d]+\.?(/0)?[!?]|[¡¿].*|##+"
    r"|GETTING_DATA|Error)|Err:\d{3}",
    re.IGNORECASE,
)
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-"))
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,250 is 1.25 or 1250
_DECIMAL = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([.,' ’])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_FRACTION = re.compile(r"(?:([0-9]{1,2})[ -]+)?([0-9]{1,2})/(2|4|8|16|32)")
_FEET_AND_INCHES = re.compile(r"([0-9]{1,3})' ?-? ?([0-9][0-9 ./]*)\"")
_WITH_UNIT = re.compile(r"(.*?[0-9])\.? ?([^0-9.,/ +-]\D*[23]?)")


class Unreadable(ValueError):
    """A cell that cannot be read as a number. The message says why."""


def is_missing(cell: object) -> bool:
    """Whether a cell is empty, or holds only dashes or a word for a missing value."""
    text = text_of(cell).translate(_DASHES).casefold()
    return text in _MISSING or not text.strip("-")


def is_unknown(cell: object) -> bool:
    """Whether a cell says that there is a value, but that nobody knows it."""
    return text_of(cell).casefold() in _UNKNOWN


def is_error(cell: object) -> bool:
    """Whether a cell is a spreadsheet's error, such as #N/A, or a formula that has no value."""
    text = text_of(cell)
    return bool(_ERROR.fullmatch(text)) or text.endswith(NEVER_CALCULATED) or text.startswith("=")


def is_fraction(cell: object) -> bool:
    """Whether a cell is like 3/4 or 4 1/2, as only inches are written."""
    return isinstance(cell, str) and bool(_FRACTION.fullmatch(_spaced(text_of(cell))))


def _spaced(text: str) -> str:
    """A number in plain characters: 4½″ becomes 4 1/2"."""
    spaced = re.sub(r"(?<=[0-9])(?=[¼½¾⅛⅜⅝⅞])", " ", text[:60].translate(_DASHES).removeprefix("'"))
    spaced = spaced.replace("″", '"').replace("”", '"')
    # NFKC would turn a footnote's raised digit into part of the number.
    spaced = re.sub(r"[^²³¹⁰-⁹]+", lambda part: unicodedata.normalize("NFKC", part[0]), spaced)
    return spaced.replace("⁄", "/")


class Numbers:
    """Reads the numbers of one file, which has one decimal mark wherever the mark is in doubt."""

    def __init__(self, decimal: str | None, delimiter: str) -> None:
        if decimal not in (None, "point", "comma", ".", ","):
            raise InputError(f"the decimal mark is point or comma, not {decimal!r}")
        self._mark = {"point": ".", "comma": ","}.get(decimal or "", decimal)
        self._point_is_usual = delimiter != ";"

    def learn_mark(self, columns: Iterable[Cells]) -> None:
        """Settle the decimal mark from cells that can be read only one way, such as 0,9."""
        if self._mark:
            return
        seen = set()
        for cells in columns:
            if cells.bare_numbers and not cells.bare_numbers[1]:
                continue
            for cell in cells.distinct[1][:500]:
                text = cell.strip() if isinstance(cell, str) else ""
                if _DECIMAL.fullmatch(text) and not _EITHER.fullmatch(text):
                    seen |= set(text) & {".", ","}
                elif (grouped := _GROUPED.fullmatch(text)) and grouped[3]:
                    seen.add(text[grouped.start(3) - 1])
        if len(seen) == 1:
            self._mark = seen.pop()

    def column(
        self, cells: Cells, dimension: str | None, unit: Unit | None = None
    ) -> tuple[NDArray[np.float64], dict[int, str]]:
        """The values in our units, NaN where missing or unreadable, and why each unreadable one is so."""
        mark = self._mark or ("." if self._point_is_usual else "")
        if cells.bare_numbers and cells.bare_numbers[1] in ("", mark):
            return to_ours(cells.bare_numbers[0].copy(), unit.factor if unit else 1), {}

        def read(cell: object) -> float | str:
            try:
                return self.quantity(cell, dimension, unit)
            except Unreadable as error:
                return str(error)

        results = cells.each(read)
        causes = {row: result for row, result in enumerate(results) if type(result) is str}
        results[list(causes)] = math.nan
        return results.astype(float), causes

    def quantity(self, cell: object, dimension: str | None, unit: Unit | None) -> float:
        """One cell in our units. A unit in the cell counts before the column's."""
        if is_missing(cell):
            return math.nan
        text = text_of(cell)
        if (type(cell) is int or type(cell) is float) and abs(cell) < 1e300:
            value: float | None = float(cell)
        else:
            spaced = _spaced(text)
            value = self._number(spaced, unit)
            if value is None and (split := _WITH_UNIT.fullmatch(spaced)):
                unit = unit_named(split[2])
                value = self._number(split[1], unit) if unit and unit.dimension == dimension else None
            if value is None and dimension == "length" and (both := _FEET_AND_INCHES.fullmatch(spaced)):
                unit = unit_named("in")
                inches = self._number(both[2].strip(), unit)
                value = None if inches is None else 12 * int(both[1]) + inches
        if value is None or len(text) > 60 or not math.isfinite(value):
            raise Unreadable(f"{text[:40]!r} is not a number")
        return value if not unit or unit.factor == 1 else float(f"{value * unit.factor:.9g}")

    def _number(self, text: str, unit: Unit | None) -> float | None:
        if _EITHER.fullmatch(text):
            mark = self._mark or ("." if "." in text and self._point_is_usual else None)
            decimal = text.replace(",", ".")
            whole = re.sub("[.,]", "", text)
            if mark is None and unit == unit_named("psi"):
                return float(whole)  # no strength is a few psi
            if mark is None:
                raise Unreadable(
                    f"{text!r} may be {float(decimal):g} or {whole}; give --decimal point or --decimal comma"
                )
            return float(decimal if mark in text else whole)
        if _DECIMAL.fullmatch(text):
            return float(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
        if unit and unit.us and (fraction := _FRACTION.fullmatch(text)):
            return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
        return None


def number_in(cell: object, dimension: str | None, unit: Unit | None) -> float | None:
    """A cell's number in our units, if it is one. Enough to judge a column by, not to read it."""
    try:
        return Numbers("point", "").quantity(cell, dimension, unit)
    except Unreadable:
        return None
