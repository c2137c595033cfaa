"""A cell's text, and a column of cells, whether Python's parser made it or Arrow's."""

import unicodedata
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Objects = NDArray[np.object_]
Mask = NDArray[np.bool_]

NEVER_CALCULATED = "(never calculated)"  # follows a formula that has no value
_USUAL_GAPS = pa.array(["", "-", "NA", "NaN", "nan", "n/a"])


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def text_of(cell: object) -> str:
    """A cell as text on one line."""
    text = "" if cell is None else unicodedata.normalize("NFC", str(cell))
    return " ".join(text.replace("\ufeff", "").replace("\u200b", "").split())


class Cells:
    """A column that is read at once if it holds bare numbers, and else once for each distinct cell."""

    def __init__(self, values: Sequence[object] | pa.Array) -> None:
        self._values = values

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, row: int) -> object:
        return self.values[row]

    @cached_property
    def values(self) -> Objects:
        """The cells as Python's objects, with None for an empty one."""
        if not isinstance(self._values, pa.Array):
            values = np.fromiter(self._values, dtype=object, count=len(self))
        elif self._values.type == pa.string():
            values = self._values.to_numpy(zero_copy_only=False)
        elif pa.types.is_dictionary(self._values.type):
            values = self.each(lambda cell: cell)
        else:
            values = np.fromiter(self._values.to_pylist(), dtype=object, count=len(self))
        values[values == ""] = None
        return values

    @cached_property
    def distinct(self) -> tuple[NDArray[np.intp], list[object]]:
        """For each row its place among the distinct cells, and those cells. The last of them is None."""
        if isinstance(self._values, pa.Array):
            coded = self._values.dictionary_encode()
            return coded.indices.fill_null(-1).to_numpy(), [*coded.dictionary.to_pylist(), None]
        # True equals 1, and would be taken for it.
        places, found = pd.factorize(
            np.array([str(c) if type(c) is bool else c for c in self.values], object)
        )
        return places, [*found, None]

    def each(self, read: Callable[[object], object]) -> Objects:
        """Apply ``read`` to every cell, calling it only once for each distinct one."""
        places, distinct = self.distinct
        return np.fromiter(map(read, distinct), dtype=object, count=len(distinct))[places]

    def where(self, test: Callable[[object], object]) -> Mask:
        """The rows whose cell passes ``test``, which is called once for each distinct cell."""
        places, distinct = self.distinct
        return np.array([bool(test(cell)) for cell in distinct])[places]

    def holds(self, pattern: str) -> bool:
        """Whether a regular expression matches anywhere in a column of text."""
        return bool(pc.any(pc.match_substring_regex(self._values, pattern)).as_py())

    @cached_property
    def bare_numbers(self) -> tuple[NDArray[np.float64], str] | None:
        """The values and their decimal marks, if every cell is empty or a number such as 19, 0.9 or 0,9."""
        try:
            cells = (
                self._values if isinstance(self._values, pa.Array) else pa.array(self._values, pa.string())
            )
        except (pa.ArrowException, OverflowError, UnicodeError):  # a workbook's cells are not all text
            return None
        found = _as_numbers(cells)
        if found is None and cells.type == pa.string():
            return _as_numbers(pc.if_else(pc.is_in(cells, _USUAL_GAPS), None, cells))
        return found


def _as_numbers(cells: pa.Array) -> tuple[NDArray[np.float64], str] | None:
    marks = b""
    if cells.type == pa.string():
        text = pc.binary_join(
            pa.ListArray.from_arrays([0, len(cells) - cells.null_count], cells.drop_null()), ""
        )[0]
        marks = text.as_buffer().to_pybytes().translate(None, b"0123456789+-eE")
        if marks.translate(None, b".,"):
            return None
        cells = pc.replace_substring(cells, ",", ".") if b"," in marks else cells
    elif not (pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type)):
        return None
    try:
        values = cells.cast(pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None
    return (
        None if (np.abs(values) > 1e300).any() else (values, "".join(m for m in ".," if m.encode() in marks))
    )
