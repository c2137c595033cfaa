"""A test's load beside a count of studs: is it that of one stud, or of them all?"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.errors import InputError, Problem
from surrogate.inputs.design import SOLID, Designs
from surrogate.inputs.push_tests import share_of_tensile_strength
from surrogate.notation.column import Cells
from surrogate.notation.numbers import Numbers
from surrogate.tables.cells.draft import Draft
from surrogate.tables.formats.grid import warn
from surrogate.tables.headers.layout import Layout
from surrogate.tables.headers.matching import map_option
from surrogate.tables.headers.vocabulary import TOTAL_LOADS, Rank

# Q_m over A f_u, as tests give it.
_LIKELY_IN_SOLID = (0.4, 1.3)
_LIKELY_IN_DECK = (0.2, 1.15)


class Loads:
    """Makes ``q_m_kn`` the load per stud. The first rows of a table decide for all of it."""

    def __init__(self, layout: Layout) -> None:
        self._count = layout.stud_count
        self._layout = layout
        self._header = layout.theirs("q_m_kn")
        self._meaning = layout.ours["q_m_kn"][1]
        symbol = self._meaning.symbol
        per_stud = symbol in ("qm", "pem", "单钉承载力") or symbol.endswith("perstud")
        self._is_total: bool | None = None
        if symbol in TOTAL_LOADS.split():
            self._is_total = True
        elif per_stud or self._meaning.rank == Rank.MAPPED:
            self._is_total = False

    def settle(self, cells: Sequence[Cells], frame: pd.DataFrame, design: Designs, draft: Draft) -> None:
        """Divide the loads in ``frame`` if they are totals. Raises ``InputError`` if that cannot be told."""
        if self._count is None:
            self._without_count(design, draft)
            return
        load_kn = pd.to_numeric(frame["q_m_kn"], errors="coerce").to_numpy(dtype=float)
        studs = Numbers("point", "").column(cells[self._count], None)[0]
        counter = self._layout.labels[self._count]
        if self._is_total is None:
            self._is_total = self._decide(load_kn, studs, design, counter)
        if not self._is_total:
            return
        whole = (studs >= 1) & (studs == np.floor(studs))
        for row in np.flatnonzero(~whole).tolist():
            draft.faults[row, counter] = "must be the number of studs that share the total load"
        divided = whole & ~np.isnan(load_kn)
        frame.loc[divided, "q_m_kn"] = load_kn[divided] / studs[divided]
        draft.remark(divided, f"q_m_kn is {self._header} over {counter}")

    def _without_count(self, design: Designs, draft: Draft) -> None:
        if self._is_total:
            cause = (
                "is a total load, so a column 'No. of studs' must say how many share it; "
                f"if it is the load per stud, give {map_option(self._header, 'q_m_kn')}"
            )
            raise InputError([Problem(None, self._header, cause)])
        if self._is_total is None and self._meaning.rank == Rank.VAGUE and (design.n_r > 1).any():
            draft.remark(design.n_r > 1, f"{self._header} is taken as the load per stud, not per rib")
            warn(
                f"{self._header!r} is taken as the load per stud; {map_option(self._header, 'q_m_kn')} confirms it"
            )

    def _decide(
        self, load_kn: NDArray[np.float64], studs: NDArray[np.float64], design: Designs, counter: str
    ) -> bool:
        telling = (studs > 1) & (load_kn > 0) & (design.d_mm > 0)
        if not telling.any():
            return False
        as_one = _is_likely(load_kn, design)[telling].mean()
        as_total = _is_likely(load_kn / np.maximum(studs, 1), design)[telling].mean()
        if as_one > 0.5 > as_total:
            return False
        if as_total > 0.5 > as_one:
            warn(
                f"{self._header!r} is too high for one stud, so it is taken as a total and divided by {counter!r}"
            )
            return True
        cause = (
            f"may be the load per stud, or the total on the studs of {counter!r}; give "
            f"{map_option(self._header, 'q_m_kn')} if it is per stud, "
            f"or {map_option(self._header, 'total_load')} if it is the total"
        )
        raise InputError([Problem(None, self._header, cause)])


def _is_likely(q_m_kn: NDArray[np.float64], design: Designs) -> NDArray[np.bool_]:
    share = share_of_tensile_strength(q_m_kn, design)
    low, high = np.where((design.slab == SOLID)[:, None], _LIKELY_IN_SOLID, _LIKELY_IN_DECK).T
    return (low <= share) & (share <= high)
