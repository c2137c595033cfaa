"""What a command shows on a terminal: a few of its columns, and a flag for each warning in a row's notes."""

from collections.abc import Sequence
from typing import NamedTuple


class Column(NamedTuple):
    """A result under a short title. Its unit follows from its name. It is left out where no row has it."""

    title: str
    name: str
    upper: str = ""  # with ``name``, the two ends of an interval
    percent: bool = False  # a share, shown in per cent
    starred_by: str = ""  # a value gets a star where the row's notes hold these words


class Flag(NamedTuple):
    """A letter for the rows that have a matching note, or one of ``values`` in ``column``."""

    letter: str
    meaning: str
    note: str = ""  # a regular expression, sought in each of a row's notes
    column: str = ""
    values: tuple[object, ...] = ()


class View(NamedTuple):
    """The columns and flags that a command shows on a terminal, after each row's number and label."""

    columns: Sequence[Column]
    legend: str = ""
    flags: Sequence[Flag] = ()  # beside the usual ones


USUAL_FLAGS = (
    Flag("X", "invalid, so there is no result", "^invalid"),
    Flag("O", "outside the model's domain", "^outside the", "evidence", ("outside",)),
    Flag("F", "no test lies near: the value rests on FE runs", "^no test behind", "evidence", ("fe_only",)),
    Flag("C", "outside a limit of EN 1994 or AISC 360-22", "^(ec4|aisc22) outside its range|do(es)? not fit"),
    Flag("W", "the weld may carry far less than predicted", "^a stud over 20 mm"),
    Flag("U", "a column was not read", "^not read"),
    Flag(
        "A",
        "an input may not mean what you intend",
        "taken as (?!the specified|the slip|real load)|is assumed|are not used",
    ),
)
# What the full table calls a column whose name says too little.
FULL_TITLES = {"ductility": "ductility (Shen's class)", "ductility_class": "ductility (Shen's class)"}
