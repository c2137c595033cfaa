"""The plan of a table: which columns are ours, which pass through, and under what names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from surrogate.errors import InputError, Problem
from surrogate.inputs.decks import Catalogue
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.inputs.words import squeezed
from surrogate.notation import signs
from surrogate.notation.numbers import is_fraction
from surrogate.notation.units import dimension_of, unit_named
from surrogate.tables.formats.grid import Grid
from surrogate.tables.headers.by_content import Columns
from surrogate.tables.headers.head import Head, read_head
from surrogate.tables.headers.matching import Headers, with_units_row
from surrogate.tables.headers.rows import Batch, DataRows
from surrogate.tables.headers.vocabulary import (
    DECK,
    MEASUREMENTS,
    STUD_SIZE,
    TEST_COLUMNS,
    Meaning,
    Rank,
    stated_unit,
)
from surrogate.tables.options import ReadOptions

# In inches or kips, these could still lie within the limits for mm and kN.
_PLAUSIBLE_IN_EITHER_UNITS = (*MEASUREMENTS, "s_long_mm", "slab_width_mm", "s_y_mm", "e_mm")
_ROWS_TO_JUDGE_BY = 500


class Layout(NamedTuple):
    header: list[str]
    labels: list[str]  # what messages and --map call each column, if its header is empty or repeated too
    names: list[str]  # of each column in the result
    ours: dict[str, tuple[int, Meaning]]
    unread: list[int]  # the places of columns that are not read and might matter, as a label does not
    rivals: list[int]  # those of them that lost to another header for the same input, with a warning
    stud_count: int | None  # in a table of tests, the place of the number of studs in a specimen
    headers: Headers
    catalogue: Catalogue

    def theirs(self, column: str) -> str:
        """The user's header for one of our columns."""
        return self.labels[self.ours[column][0]] if column in self.ours else column


def plan(
    grid: Grid, headers: Headers, options: ReadOptions, catalogue: Catalogue, batch_cells: int
) -> tuple[Layout, Iterator[Batch]]:
    """Work out a table's layout from its first rows. Returns it, and all the rows of data in batches."""
    constants = options.constants or {}
    first = list(islice(grid.rows, _ROWS_TO_JUDGE_BY))
    head = read_head(grid, first, headers) if grid.header else Head([], [], [])
    meanings = headers.meanings(head.header, head.units)
    renamed = headers.renamed(head.header, head.units)
    dismissed = [
        p for p, text in enumerate(head.header) if renamed[p] or squeezed(text) in options.passed_over
    ]
    header = [
        text if m else with_units_row(text, unit)
        for text, unit, m in zip(head.header, head.units, meanings, strict=True)
    ]
    labels = [_label(place, head.header, text) for place, text in enumerate(header)]
    likely = {meaning.column: place for place, meaning in enumerate(meanings) if meaning}
    sample = [cells for _, cells in DataRows(grid, head, likely, first).of(first)]
    columns = Columns(header, labels, meanings, sample, list(constants))
    meanings = columns.settled(dismissed, headers.own, catalogue, options.allows_marks)
    if grid.sheets[:1] == ["Database"]:
        _name_hicks_and_degtyarevs(meanings)
    ours = headers.choose(labels, meanings)
    rows = DataRows(grid, head, {column: place for column, (place, _) in ours.items()}, first)
    others = sorted(set(range(len(header))) - {*(place for place, _ in ours.values()), *dismissed})
    stud_count = _stud_count(header, others, columns.cells) if "q_m_kn" in ours else None
    unread = [p for p in others if p != stud_count and _might_matter(p, header, columns.cells[p], headers)]
    rivals = [place for place in unread if (m := meanings[place]) and m.column in INPUT_COLUMNS]
    for column, value in constants.items():
        if column in ours:
            cause = f"is in the table, so --{column.replace('_', '-')} cannot set it"
            raise InputError([Problem(None, labels[ours[column][0]], cause)])
        ours[column] = len(header), _constant(column, value, headers)
        header.append(column)
        labels.append(column)
        meanings.append(ours[column][1])
    _refuse_doubtful_units(labels, ours, [name for name in headers.own if dimension_of(name)])
    places = {place: column for column, (place, _) in ours.items() if column not in (STUD_SIZE, DECK)}
    names = _names(header, places, meanings)
    layout = Layout(header, labels, names, ours, unread, rivals, stud_count, headers, catalogue)
    return layout, rows.batches(first, max(batch_cells // max(len(header), 10), 1), list(constants.values()))


def _label(place: int, header: Sequence[str], text: str) -> str:
    if not header[place]:
        return f"column_{place + 1}"
    return text if header.count(header[place]) == 1 else f"{text} (column {place + 1})"


def _constant(column: str, value: object, headers: Headers) -> Meaning:
    meaning = headers.vocabulary.meaning_of(column) or Meaning(column, column, Rank.PLAIN)
    in_inches = column.endswith("_mm") and is_fraction(value)
    return meaning._replace(unit=unit_named("in")) if in_inches else meaning


def _name_hicks_and_degtyarevs(meanings: list[Meaning | None]) -> None:
    """In Hicks and Degtyarev's workbooks, take column B as the specimen and C as the author."""
    found = {name for meaning in meanings if meaning for name in (meaning.column, meaning.symbol)}
    for place, column in ((1, "specimen"), (2, "study")):
        if "pem" in found and column not in found and meanings[place : place + 1] == [None]:
            meanings[place] = Meaning(column, column, Rank.PLAIN)


def _stud_count(header: Sequence[str], places: Sequence[int], cells: Sequence[Sequence[str]]) -> int | None:
    for place in places:
        name = signs.plain(header[place])
        of_a_part = re.search(r"(\b(per|each|in|je|pro)\b|/|每)(?! ?(specimen|test))|rows|lines|[列排]", name)
        # A bare n may count the repeats of a test, but a specimen has two slabs.
        odd = name == "n" and not all(cell[-1] in "02468" for cell in cells[place])
        if signs.STUD_COUNT.search(name) and cells[place] and not of_a_part and not odd:
            return place
    return None


def _might_matter(place: int, header: Sequence[str], cells: Sequence[str], headers: Headers) -> bool:
    """Whether an unread column deserves a warning: it is not a label, a test's measurement or a result of ours."""
    text = header[place]
    name = signs.plain(text).rstrip(".:")
    # Every table that we write has notes.
    is_our_result = signs.OUR_RESULT.fullmatch(text) and {"notes", "note"} & set(header)
    if signs.IDENTIFIER.fullmatch(name) or is_our_result:
        return False
    if place == 0 and signs.ROW_NUMBER.fullmatch(name):
        return bool(cells) and cells[0] in ("2", "3")  # no numbering starts there, but studs per rib may
    if text in ("notes", "note"):  # our own notes name every default, and would seem to contradict them
        return not any(signs.OUR_RESULT.fullmatch(other) for other in header)
    unit = stated_unit(text)
    if unit and unit.dimension == "stress" and re.match(r"E[sa]?\b", text):
        return False  # the steel's modulus, which is the same in every stud
    meaning = headers.vocabulary.meaning_of(text)
    return not (meaning and meaning.column in TEST_COLUMNS)


def _refuse_doubtful_units(
    header: Sequence[str], ours: Mapping[str, tuple[int, Meaning]], own: Sequence[str]
) -> None:
    if not any(m.unit and m.unit.us and m.unit.dimension != "density" for _, m in ours.values()):
        return
    doubtful = [
        header[place]
        for column, (place, meaning) in ours.items()
        if column in (*_PLAUSIBLE_IN_EITHER_UNITS, *own) and not meaning.unit and meaning.rank < Rank.MAPPED
    ]
    if doubtful:
        raise InputError(
            Problem(None, text, "states no unit, though others are in US units") for text in doubtful
        )


def _names(header: Sequence[str], places: Mapping[int, str], meanings: Sequence[Meaning | None]) -> list[str]:
    names: list[str] = []
    for place, text in enumerate(header):
        name = places.get(place)
        if name is None:
            name = text or f"column_{place + 1}"
            meaning = meanings[place]
            # An input that was not used must not be taken for one when the result is read again.
            if (
                text in INPUT_COLUMNS
                or (text == DECK and not meaning)
                or (meaning and meaning.rank > Rank.VAGUE and meaning.column in INPUT_COLUMNS)
            ):
                name = f"input_{name}"
            name = unused_name(name, [*names, *places.values()])
        names.append(name)
    return names


def unused_name(name: str, taken: Sequence[str]) -> str:
    """``name``, numbered if need be."""
    return next(new for new in (name, *(f"{name}_{n}" for n in range(2, len(taken) + 3))) if new not in taken)
