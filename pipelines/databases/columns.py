"""Finding the column of each quantity, by ``--map``, by its header or by its words, and reading it."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from pipelines.databases.catalogue import DATABASES, Database
from pipelines.databases.quantities import QUANTITIES, WANTED, Quantity, our_word, plain
from pipelines.databases.workbook import Cell, Sheet, text
from surrogate.errors import InputError

_UNIT = re.compile(r"(.+?)\s*(?:[(\[]([^()\[\]]*)[)\]]|(%)|, (mm|in\.?|MPa|kN|kg/m.))\W*")
_EMPTY = re.compile(r"[-–—?]*|n/?\.?a\.?|n/?r|none|unknown|not (reported|given|available)", re.IGNORECASE)
_NUMBER = re.compile(r"(\d+(?:\.\d+|,\d\d?)?)\s*(%?)")


class Rename(NamedTuple):
    """One ``--map [DATABASE:]THEIRS=OURS[(UNIT)]``."""

    given: str
    database: str | None
    theirs: str
    ours: str  # empty for a column that is not to be read
    unit: str | None

    def letters(self, sheet: Sheet, database: Database) -> list[str]:
        """The columns that it names in a workbook: by header, with or without the unit, or else by letter."""
        if self.database not in (None, database.name):
            return []
        if self.database and re.fullmatch("[A-Z]{1,2}", self.theirs):
            return [self.theirs] * any(self.theirs in row for row in sheet.rows.values())
        headers = sheet.headers.items()
        whole = [letter for letter, header in headers if plain(header) == plain(self.theirs)]
        return whole or [letter for letter, header in headers if _split(header)[0] == plain(self.theirs)]


class Column(NamedTuple):
    """Where a quantity was found."""

    letter: str
    header: str
    unit: str

    def __str__(self) -> str:
        return f"{self.letter} {self.header!r}"


def parse_rename(given: str) -> Rename:
    """Read one ``--map``. OURS may also be the authors' symbol, such as hpn."""
    theirs, equals, target = given.rpartition("=")
    prefix, _, rest = theirs.partition(":")
    database, theirs = (prefix, rest) if prefix in DATABASES else (None, theirs)
    if not equals or not theirs.strip():
        raise InputError(f"--map {given}: write HEADER=OURS or DATABASE:LETTER=OURS, such as deck:K=h_p_mm")
    symbol, unit = _split(target)
    names = [name for name, q in QUANTITIES.items() if symbol == plain(name) or _is_header(q, symbol)]
    if symbol and not names:
        raise InputError(f"--map {given}: {target} is none of {', '.join(QUANTITIES)}")
    return Rename(given, database, theirs.strip(), names[0] if symbol else "", unit or None)


def has_header(sheet: Sheet, name: str) -> list[str]:
    """The letters of the columns that are headed like the quantity ``name``."""
    return [key for key, header in sheet.headers.items() if _is_header(QUANTITIES[name], _split(header)[0])]


def find_columns(
    sheet: Sheet, database: Database, renames: Sequence[Rename]
) -> tuple[dict[str, Column], list[str]]:
    """The column of each quantity that has one, and the faults that stop the import."""
    wanted = WANTED[database.name]
    mapped = {letter: rename for rename in renames for letter in rename.letters(sheet, database)}
    columns = {}
    faults = []
    for name in (*wanted.sought, *wanted.by_map):
        letters = [letter for letter, rename in mapped.items() if rename.ours == name]
        if not letters and name in wanted.sought:
            letters = [letter for letter in _candidates(sheet, database, name) if letter not in mapped]
        found = [_column(sheet, letter, mapped.get(letter)) for letter in letters]
        quantity = QUANTITIES[name]
        usable = [column for column in found if quantity.words or column.unit in quantity.units]
        if len(usable) > 1 and not _hold_the_same(sheet, quantity, usable):
            faults.append(f"{' and '.join(map(str, usable))} could each be {name}: {advice(database, name)}")
        elif usable:
            columns[name] = usable[0]
        elif found and name not in wanted.optional:
            faults.append(
                f"{found[0]} is in a unit that {name} cannot have. If the header misleads, "
                f"add --map '{database.name}:{found[0].letter}={name}(UNIT)'"
            )
        elif name in wanted.required:
            faults.append(not_found(database, name))
    return columns, faults


def advice(database: Database, name: str) -> str:
    """The ``--map`` option with which a user can point out the column of the quantity ``name``."""
    return f"add --map {database.name}:LETTER={name}"


def not_found(database: Database, name: str) -> str:
    """The message for a quantity whose column was not found, with the option that would mend it."""
    return f"no column was found for {name} ({QUANTITIES[name].meaning}): {advice(database, name)}"


def read_columns(sheet: Sheet, columns: dict[str, Column]) -> tuple[pd.DataFrame, dict[int, str]]:
    """Every quantity in our units and words, by sheet row, and the first unreadable cell of each row."""
    unreadable: dict[int, str] = {}
    values: dict[str, list[str | float | None]] = {name: [] for name in columns}
    for number, row in sheet.rows.items():
        for name, column in columns.items():
            cell = row.get(column.letter)
            try:
                values[name].append(_value(cell, QUANTITIES[name], column.unit))
            except ValueError:
                values[name].append(None)
                if name != "e_cm_mpa":  # it is no input
                    unreadable.setdefault(number, f"{column} holds {text(cell)[:90]!r}")
    table = pd.DataFrame(values, index=list(sheet.rows)).reindex(columns=list(QUANTITIES))
    return table.astype({name: object if q.words else float for name, q in QUANTITIES.items()}), unreadable


def _split(header: str) -> tuple[str, str]:
    """A header's symbol and its unit."""
    match = _UNIT.fullmatch(header)
    return (plain(match[1]), plain(match[2] or match[3] or match[4] or "")) if match else (plain(header), "")


def _is_header(quantity: Quantity, symbol: str) -> bool:
    return bool(symbol and re.fullmatch(quantity.headers, symbol))


def _column(sheet: Sheet, letter: str, rename: Rename | None) -> Column:
    header = sheet.headers.get(letter, "")
    return Column(letter, header, (rename and rename.unit) or _split(header)[1])


def _candidates(sheet: Sheet, database: Database, name: str) -> list[str]:
    headed = has_header(sheet, name)
    if database.letters.get(name) in headed:
        return [database.letters[name]]
    if not QUANTITIES[name].words or name == "position":
        return headed
    # A column such as "Deck type" may hold trade names, so its cells decide. A single letter is not enough.
    headed = [letter for letter in headed if _holds_words(sheet, letter, QUANTITIES[name], shortest=1)]
    return headed or [key for key in sheet.headers if _holds_words(sheet, key, QUANTITIES[name], shortest=2)]


def _holds_words(sheet: Sheet, letter: str, quantity: Quantity, shortest: int) -> bool:
    cells = [text(row.get(letter)) for row in sheet.rows.values()]
    known = sum(len(cell) >= shortest and our_word(quantity, cell) is not None for cell in cells)
    return known > len(cells) / 2


def _hold_the_same(sheet: Sheet, quantity: Quantity, columns: list[Column]) -> bool:
    """Whether the columns differ only in their units, as a size given in both inches and mm."""
    for row in sheet.rows.values():
        try:
            first, *others = (_value(row.get(column.letter), quantity, column.unit) for column in columns)
        except ValueError:
            return False
        for other in others:
            if isinstance(first, float) and isinstance(other, float):
                if not math.isclose(first, other, rel_tol=0.01):
                    return False
            elif first != other:
                return False
    return True


def _value(cell: Cell, quantity: Quantity, unit: str) -> str | float | None:
    if _EMPTY.fullmatch(text(cell)):
        return None
    if quantity.words:
        if word := our_word(quantity, text(cell)):
            return word
    elif isinstance(cell, float):
        return cell * quantity.units[unit]
    elif (match := _NUMBER.fullmatch(text(cell))) and (match[2] or unit) in quantity.units:
        return float(match[1].replace(",", ".")) * quantity.units[match[2] or unit]
    raise ValueError(cell)
