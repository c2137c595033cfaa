"""Refuse a row whose unread column contradicts a default, such as ``Deck`` beside a solid slab."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from surrogate.inputs.decks import Catalogue
from surrogate.inputs.defaults import LIGHTWEIGHT_BELOW_KG_M3
from surrogate.inputs.fields import CHOICES, LIMITS
from surrogate.inputs.words import choice, number_said
from surrogate.notation import harmless, signs
from surrogate.notation.column import Cells, Mask, text_of
from surrogate.notation.numbers import is_error, is_missing, number_in
from surrogate.notation.signs import Kind
from surrogate.notation.units import Unit
from surrogate.tables.cells.draft import Draft
from surrogate.tables.headers.by_content import density_unit, is_ratio
from surrogate.tables.headers.matching import map_option

_LONG_NUMBER = re.compile(r"[0-9]{4,}")
_PROFILE_NAME = re.compile(r"[^\W\d]{2} ?\d\d")
_ANY_SIGN = re.compile("|".join(f"{kind.phrase.pattern}|^(?:{kind.word.pattern})$" for kind in signs.KINDS))


class UnreadColumn(NamedTuple):
    place: int  # -1 for the headings of groups of rows
    header: str
    name: str  # the header in plain letters, as the patterns of ``signs`` match it
    unit: Unit | None
    is_read: bool  # a deck's name, a stud's size or a heading, which may say more than we take from it
    may_hold_marks: bool = False


def judge(column: UnreadColumn, cells: Cells, taken: dict[Kind, Mask], draft: Draft) -> bool:
    """Refuse the rows whose unread cell contradicts a default that they take.

    Returns True if the only contradiction is in a long remark, which may be about something else.
    """
    kinds = [
        kind
        for kind, rows in taken.items()
        if rows.any() and not (column.is_read and column.place >= 0 and kind is signs.DECK)
    ]
    topics = [kind for kind in kinds if _is_about(kind, column)]
    if not topics and (not kinds or harmless.OTHER_SUBJECT.search(column.name) or cells.bare_numbers):
        return False
    places, distinct = cells.distinct
    texts = {
        place: text
        for place in (range(len(distinct)) if topics else _with_signs(distinct))
        if not is_missing(text := text_of(distinct[place]))
    }
    topics = [kind for kind in topics if not _only_counts(kind, column, texts.values())]
    doubted = False
    for kind in kinds:
        against = [at for at, text in texts.items() if _speaks_against(kind, column, text, kind in topics)]
        rows = np.isin(places, against) & taken[kind]
        if _is_stud_count(kind, column):
            rows &= ~taken[signs.DECK]  # a solid slab's few studs are those of a specimen
        for row in np.flatnonzero(rows).tolist():
            text = texts[places[row]]
            if signs.REMARK.fullmatch(column.name) and len(text.split()) > signs.SHORT_REMARK_WORDS:
                doubted = True
            else:
                cause = objection(kind, text, column, _likely_column(kind, column, text))
                draft.faults.setdefault((row, column.header), cause)
    return doubted


def _with_signs(distinct: Iterable[object]) -> list[int]:
    """The places of the cells that hint at a kind of connection, such as a deck or lightweight concrete.

    Cells that differ only in a long number are judged once.
    """
    return [
        place
        for place, cell in enumerate(distinct)
        if isinstance(cell, str)
        and not cell.replace(".", "").isdigit()
        and _has_sign(_LONG_NUMBER.sub("0000", cell))
    ]


@lru_cache(10_000)
def _has_sign(text: str) -> bool:
    return bool(_ANY_SIGN.search(signs.plain(text)))


def _is_about(kind: Kind, column: UnreadColumn) -> bool:
    if column.is_read or harmless.OFF_TOPIC.search(column.name):
        return False
    if column.unit and column.unit.dimension in ("force", "line load"):
        return False
    also = {signs.STUDS: signs.STUD_COUNT, signs.LIGHTWEIGHT: signs.DENSITY}.get(kind)
    patterns = filter(None, (kind.topic, signs.DEFAULT_AS_QUESTION[kind.column], also))
    return any(pattern.search(column.name) for pattern in patterns)


def _is_stud_count(kind: Kind, column: UnreadColumn) -> bool:
    """Whether a header counts studs without saying that they are those of one rib."""
    is_loose = kind is signs.STUDS and not kind.topic.search(column.name)
    return is_loose and bool(signs.STUD_COUNT.search(column.name))


def _only_counts(kind: Kind, column: UnreadColumn, cells: Collection[str]) -> bool:
    """Whether a column numbers the decks, or counts more than a rib's studs: those of a beam, or repeated tests."""
    if _is_stud_count(kind, column):
        most = 2 if column.name in ("n", "anzahl") else LIMITS["n_r"][1]
        return any((number_in(cell, None, None) or 0) > most for cell in cells)
    return column.may_hold_marks and harmless.are_marks(column.name, list(map(signs.plain, cells)))


def _speaks_against(kind: Kind, column: UnreadColumn, cell: str, on_topic: bool) -> bool:
    text = signs.plain(cell)
    is_word = kind.word.fullmatch(text) and (on_topic or not harmless.OF_LABELS.search(column.name))
    if is_word or signs.says(kind.phrase, text) or (on_topic and is_error(cell)):
        return True
    if not on_topic or (kind is signs.DECK and _is_no_sheet(column, cell)):
        return False
    if signs.DEFAULT_AS_QUESTION[kind.column].search(column.name):
        return bool(signs.NO.fullmatch(text))
    if kind.topic.search(column.name):
        return not kind.agrees.fullmatch(text)
    if kind is signs.STUDS:
        return (number_in(cell, None, None) or 0) > 1
    unit = column.unit or (None if is_ratio(cell) else density_unit(cell))
    return (
        unit is not None
        and unit.dimension == "density"
        and 1100 <= (number_in(cell, "density", unit) or 0) < LIGHTWEIGHT_BELOW_KG_M3
    )


def _is_no_sheet(column: UnreadColumn, cell: str) -> bool:
    """Whether a cell under "Deck" or "Gauge" is a place, an instrument, or a size that no profiled sheet has."""
    if harmless.OF_ANY_DECK.search(column.name):
        return not harmless.names_sheet(signs.plain(cell))
    if harmless.is_label(signs.plain(cell)):
        return True
    if re.fullmatch(r"gau?ges?[ \d]*(\(.*)?|ga", column.name):
        return not re.search(r"(?<![a-z\d.-])(1[4-9]|2[0-8]|[01]?[.,]\d+|1 ?mm)(?!\d)", cell.casefold())
    if column.unit and column.unit.dimension == "stress" and "weight" in column.name:
        return (number_in(cell, "stress", column.unit) or 0) > 0.001  # no sheet weighs 1 kN/m²
    return harmless.is_other_size(column.name, number_in(cell, "length", column.unit) or 0)


def _likely_column(kind: Kind, column: UnreadColumn, cell: str) -> str:
    """The input that an unread column probably holds, to suggest in the refusal."""
    if kind is signs.LIGHTWEIGHT and density_unit(cell):
        return "density_kg_m3"
    if kind is not signs.DECK or (column.unit and column.unit.dimension != "length"):
        return kind.column
    sizes = {"n_r": signs.STUDS.topic, "t_mm": signs.THICKNESS, "b_0_mm": signs.WIDTH}
    size = next((name for name, words in sizes.items() if words.search(column.name)), "h_p_mm")
    low, high = LIMITS[size]
    return size if low <= (number_in(cell, "length", column.unit) or 0) <= high else kind.column


def objection(kind: Kind, cell: str, column: UnreadColumn, ours: str) -> str:
    """The message that refuses a row whose unread cell contradicts a default, with how to mend it."""
    if column.is_read:
        return f"{cell[:40]!r} suggests {kind.otherwise}; give that as {kind.column}, in its own column"
    if ours in CHOICES:
        readable = choice(cell, ours, column.header) in CHOICES[ours]
    elif ours == signs.DECK.column:
        readable = bool(Catalogue().find(cell) or _PROFILE_NAME.search(cell))
    else:
        readable = number_said(cell, ours) is not None or ours != "n_r" or cell.isdigit()
    by_column = f"a column {ours} or --{ours.replace('_', '-')} to say so"
    remedy = f"{map_option(column.header, ours)} to read it" if readable else by_column
    return (
        f"is not read, but {cell[:40]!r} suggests {kind.otherwise}, where the default is {kind.assumed}; "
        f"give {remedy}, or {map_option(column.header)} if the default is right"
    )
