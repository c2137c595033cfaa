"""The inputs of some rows while they are being converted, with their faults and remarks."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from surrogate.notation.column import Floats, Mask, Objects

Faults = dict[tuple[int, str], str]  # the cause, by place among the rows and by column


@dataclass
class Draft:
    """Some rows while they are being converted: our columns so far, their faults, and the remarks for their notes."""

    rows: int
    tests: bool
    numbers: dict[str, Floats] = field(default_factory=dict)  # NaN where empty
    words: dict[str, Objects] = field(default_factory=dict)  # None where empty
    faults: Faults = field(default_factory=dict)
    remarks: list[tuple[Mask, str]] = field(default_factory=list)  # for the notes of those rows
    spare: list[str] = field(default_factory=list)  # columns that we added in case a row needs them
    strengths: Objects | None = None  # the concrete's as it was typed, where it was converted

    def number(self, name: str) -> Floats:
        """One of our columns of numbers, which is added, empty, if the table lacks it."""
        self.spare += [name] * (name not in self.numbers)
        return self.numbers.setdefault(name, np.full(self.rows, np.nan))

    def word(self, name: str) -> Objects:
        """One of our columns of words, which is added, empty, if the table lacks it."""
        self.spare += [name] * (name not in self.words)
        return self.words.setdefault(name, np.full(self.rows, None))

    def remark(self, rows: Mask | bool, text: str) -> None:
        if np.any(rows):
            self.remarks.append((np.broadcast_to(rows, self.rows), text))

    def remarks_by_row(self) -> Objects:
        """Each row's remarks as one text. Rows share few patterns of them, so each is worded once."""
        pattern = np.zeros(self.rows, dtype=np.intp)
        for rows, _ in self.remarks:
            pattern = pd.factorize(2 * pattern + rows)[0]
        first_rows = np.unique(pattern, return_index=True)[1]
        texts = ["; ".join(text for rows, text in self.remarks if rows[row]) for row in first_rows]
        return np.array(texts, dtype=object)[pattern]
