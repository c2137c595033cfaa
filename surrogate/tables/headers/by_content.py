"""A header that may mean several things, such as "Stud" or "h", is settled by its cells and the other columns."""

import re
from collections.abc import Mapping, Sequence

from surrogate.errors import InputError, Problem
from surrogate.inputs.decks import Catalogue
from surrogate.inputs.fields import CHOICES, LIMITS
from surrogate.inputs.words import (
    STRENGTH_CLASS,
    choice,
    is_stud_size,
    number_said,
    squeezed,
    undressed,
    yes_or_no,
)
from surrogate.notation import harmless, signs
from surrogate.notation.column import text_of
from surrogate.notation.numbers import is_error, is_fraction, is_missing, number_in
from surrogate.notation.units import Unit, dimension_of, unit_named
from surrogate.tables.headers.matching import map_option
from surrogate.tables.headers.vocabulary import (
    ABOVE_RIBS,
    BARE_HEIGHTS,
    DECK,
    STUD_SIZE,
    Meaning,
    OwnColumn,
    Rank,
    meaning_of,
    stated_unit,
)

_DIAMETERS_MM = (10, 13, 16, 19, 22, 25)
# A density's range in one of these units is far from its range in any other.
_DENSITY_UNITS = ("kg/m3", "pcf", "kN/m3", "t/m3")
# Vague headers that are ours only if some cell is a value of their column.
_CHECKED = ("concrete_type", "density_kg_m3", "ribs", "welding")
_CHECKED_SYMBOLS = re.compile("(deck|sheet)?gauge|板厚|profile(height|depth)|profilhöhe|pos|lage|law")
# ETABS and SAFE export these beside a "Slab Depth" that is the concrete above the ribs.
_FROM_CSI = re.compile(r"(deck)?shearthick(ness)?(mm|in|m)?")


def density_unit(cell: object) -> Unit | None:
    """Guess a density's unit from its size: 2400 is kg/m³, 150 is pcf, and 24 is kN/m³."""
    low, high = LIMITS["density_kg_m3"]
    units = map(unit_named, _DENSITY_UNITS)
    return next((unit for unit in units if low <= (number_in(cell, "density", unit) or 0) <= high), None)


def is_ratio(cell: object) -> bool:
    """Whether a bare number under ρ or γ_c is likelier a reinforcement ratio or a partial factor than t/m³."""
    return 0 < (number_in(cell, None, None) or 0) < 1.6


class Columns:
    """A table's columns, with the filled cells of its first rows and what each is taken for so far."""

    def __init__(
        self,
        header: Sequence[str],
        labels: Sequence[str],
        meanings: Sequence[Meaning | None],
        rows: Sequence[Sequence[object]],
        constants: Sequence[str],
    ) -> None:
        self.header = header
        self._labels = labels
        self.meanings = list(meanings)
        self._constants = constants
        self._texts = [
            dict.fromkeys(text_of(row[p]) if p < len(row) else "" for row in rows) for p in range(len(header))
        ]
        # An error says nothing of what its column is, and must not get it dropped as something else.
        self.cells = [[t for t in column if not (is_missing(t) or is_error(t))] for column in self._texts]

    def settled(
        self, dismissed: Sequence[int], own: Mapping[str, OwnColumn], catalogue: Catalogue, allows_marks: bool
    ) -> list[Meaning | None]:
        """Confirm or change each column's meaning by its cells. Raises ``InputError`` if a bare h stays in doubt.

        The user or the command has said what the columns at the places ``dismissed`` are.
        """
        for place in dismissed:
            if not (meaning := self.meanings[place]) or meaning.rank < Rank.MAPPED:
                self.meanings[place] = None
                self.cells[place] = []
        for place, meaning in enumerate(self.meanings):
            text, cells = self.header[place], self.cells[place]
            if not meaning or meaning.rank == Rank.MAPPED:
                continue
            fits = own[meaning.column].fits if meaning.column in own and text != meaning.column else None
            outranked = meaning.rank == Rank.VAGUE and self._has(meaning.column, place, Rank.PLAIN)
            if fits and (outranked or (cells and not any(map(fits, cells)))):
                meaning = self.meanings[place] = meaning_of(text)
            if meaning and cells and self._is_something_else(place, meaning, catalogue, allows_marks):
                self.meanings[place] = None
            elif meaning and text != meaning.column and meaning.column not in own:
                self.meanings[place] = self._by_cells(place, meaning)
        for place, meaning in enumerate(self.meanings):
            if meaning and meaning.symbol in BARE_HEIGHTS and meaning.rank == Rank.VAGUE:
                self.meanings[place] = self._bare_height(place, meaning)
            elif meaning and not meaning.unit:
                self.meanings[place] = meaning._replace(unit=self._evident_unit(place, meaning.column))
        return self.meanings

    def _is_something_else(
        self, place: int, meaning: Meaning, catalogue: Catalogue, allows_marks: bool
    ) -> bool:
        """Whether the cells show that a header of ours means another thing, as "Span 1" does under "Deck"."""
        name, cells = signs.plain(self.header[place]), self.cells[place]
        if meaning.symbol in ("ρ", "rho") and not meaning.unit:
            return any(map(is_ratio, cells))
        if meaning.column == "t_mm":
            return all(harmless.is_other_size(name, number_in(c, "length", meaning.unit) or 0) for c in cells)
        if meaning.column != DECK and meaning.symbol != "decktype":
            return False
        if allows_marks and harmless.are_marks(name, list(map(signs.plain, self._texts[place]))):
            return True
        return all(harmless.is_label(signs.plain(cell)) and not catalogue.find(cell) for cell in cells)

    def _has(self, column: str, besides: int, least: Rank = Rank.VAGUE) -> bool:
        others = [meaning for place, meaning in enumerate(self.meanings) if meaning and place != besides]
        return column in self._constants or any(m.column == column and m.rank >= least for m in others)

    def _holds(self, place: int, column: str) -> list[bool]:
        """Whether each cell is a value of ``column``."""
        cells = self.cells[place]
        if column in CHOICES:
            return [choice(cell, column, self.header[place]) in CHOICES[column] for cell in cells]
        meaning = self.meanings[place]
        unit = meaning.unit if meaning else None
        if column == "density_kg_m3" and not unit:
            return [density_unit(cell) is not None for cell in cells]
        low, high = LIMITS[column]
        return [
            low <= (number_said(cell, column) or number_in(cell, dimension_of(column), unit) or 0) <= high
            or (column == "t_mm" and not unit and number_in(cell, None, None) in range(14, 29))
            for cell in cells
        ]

    def _instead(self, place: int, column: str) -> Meaning | None:
        """Read a column as another of our inputs, if all its cells fit that one and no other column gives it."""
        if self.cells[place] and all(self._holds(place, column)) and not self._has(column, place):
            return Meaning(column, squeezed(column), Rank.VAGUE)
        return None

    def _by_cells(self, place: int, meaning: Meaning) -> Meaning | None:
        cells = self.cells[place]
        if meaning.column == "n_r" and re.fullmatch(r"N[Rr]\.?|nr\.", self.header[place]):
            # In German, Nr. numbers the rows.
            is_row_number = place == 0 or self.header[place].endswith(".") or self._has("n_r", place)
            return None if is_row_number else meaning
        if meaning.rank == Rank.VAGUE and meaning.column in self._constants:
            return meaning if meaning.symbol in ("d", "h", "t", "e", "concrete") else None
        if meaning.symbol == "slabdepth" and any(_FROM_CSI.fullmatch(squeezed(text)) for text in self.header):
            return meaning._replace(symbol=ABOVE_RIBS)
        if not cells:
            return meaning
        if meaning.symbol == "slab" and (by_depth := self._slab_depth(place)):
            return by_depth
        if meaning.column == STUD_SIZE:
            return self._stud(place, meaning)
        if meaning.column == DECK or meaning.symbol == "decktype":
            return self._deck(place, meaning)
        if meaning.column == "f_c_mpa" and meaning.rank == Rank.VAGUE:
            return self._concrete(place, meaning)
        if meaning.symbol == "concretetype" and not self._has("f_c_mpa", place):
            return Meaning("f_c_mpa", "concrete", Rank.VAGUE) if any(map(_has_digit, cells)) else meaning
        if meaning.symbol == "concreteweight" and (by_words := self._instead(place, "concrete_type")):
            return by_words
        has_deck = any(self._has(column, place) for column in ("h_p_mm", DECK))
        if meaning.symbol == "gauge" and not has_deck and all(len(cell) == 1 for cell in cells):
            return None  # the instruments' numbers
        checked = meaning.column in _CHECKED or _CHECKED_SYMBOLS.fullmatch(meaning.symbol)
        if checked and not any(self._holds(place, meaning.column)):
            # Under a sure header, a word that we do not know is refused; a number of ribs is something else.
            sure = meaning.rank > Rank.VAGUE and meaning.column in ("ribs", "welding")
            return meaning if sure and not all(c.isdigit() or yes_or_no(c) == "no" for c in cells) else None
        return meaning

    def _slab_depth(self, place: int) -> Meaning | None:
        """A column "Slab" may hold its depth."""
        unit = stated_unit(self.header[place])
        if self._has("slab_depth_mm", place) or not all(
            number_in(cell, "length", unit) for cell in self.cells[place]
        ):
            return None
        return Meaning("slab_depth_mm", "slabdepth", Rank.VAGUE, unit)

    def _stud(self, place: int, meaning: Meaning) -> Meaning | None:
        """A column "Stud" may hold 19x100, a diameter, or "2 per rib"."""
        cells = self.cells[place]
        sized = list(map(is_stud_size, cells))
        # A bare number under "Studs" counts them.
        bare_counts = meaning.symbol == "studs" and not meaning.unit
        diameters = [_is_diameter(cell, meaning.unit, bare_counts) for cell in cells]
        if any(diameters) and not self._has("d_mm", place):
            return meaning._replace(column="d_mm", symbol="d")
        if any(sized):
            return meaning
        return None if any(cell.isdigit() for cell in cells) else self._instead(place, "n_r")

    def _deck(self, place: int, meaning: Meaning) -> Meaning | None:
        """A column "Deck" may hold a profile's name, its shape, or the direction of its ribs."""
        if meaning.column == "slab" and all(self._holds(place, "slab")):
            return meaning
        named = any(signs.DECK.phrase.search(signs.plain(cell)) for cell in self.cells[place])
        if meaning.rank == Rank.VAGUE and not named:
            return None
        return self._instead(place, "ribs") or meaning._replace(column=DECK)

    def _concrete(self, place: int, meaning: Meaning) -> Meaning | None:
        """A column "Concrete" may hold a strength or NW and LW, and "Grade" may be the steel's."""
        cells = self.cells[place]
        light = any(choice(cell, "concrete_type") == "lightweight" for cell in cells)
        is_type = not any(map(_has_digit, cells)) or (light and self._has("f_c_mpa", place, Rank.PLAIN))
        if is_type and (by_words := self._instead(place, "concrete_type")):
            return by_words
        if meaning.symbol in ("grade", "class", "slabmaterial"):
            is_concrete = any(STRENGTH_CLASS.fullmatch(cell) for cell in cells)
            return meaning if is_concrete or not self._has("f_c_mpa", place) else None
        return meaning

    def _evident_unit(self, place: int, column: str) -> Unit | None:
        cells = self.cells[place]
        if column == "density_kg_m3":
            return next(filter(None, (density_unit(cell) for cell in cells if cell[-1].isdigit())), None)
        return unit_named("in") if column.endswith("_mm") and any(map(is_fraction, cells)) else None

    def _bare_height(self, place: int, meaning: Meaning) -> Meaning | None:
        """h is the stud's height, unless another column is. Then it is the slab's, the deck's or the beam's."""
        if any(m and m.column == "h_sc_mm" and m.symbol not in BARE_HEIGHTS for m in self.meanings):
            return None
        if self._has(STUD_SIZE, place) or self._has("slab_depth_mm", place):
            return meaning
        rival = next((other for other in range(len(self.header)) if self._may_be_height(other, place)), None)
        if rival is None:
            return meaning
        ours = self._labels[place]
        other = self._labels[rival]
        cause = (
            f"may be the stud's height or the slab's depth, since {other!r} is not read; give "
            f"{map_option(ours, 'h_sc_mm')}, or {map_option(other, 'h_sc_mm')} {map_option(ours, 'slab_depth_mm')}"
        )
        raise InputError([Problem(None, ours, cause)])

    def _may_be_height(self, place: int, bare: int) -> bool:
        """Whether an unread column could be the studs' height, with the column at ``bare`` as the slab's depth."""
        name = signs.plain(self.header[place])
        if self.meanings[place] or not self.cells[place] or not name:
            return False
        if harmless.OTHER_MEASURE.search(name) and not ("stud" in name and signs.HEIGHT.search(name)):
            return False
        unit = stated_unit(self.header[place])
        is_length = unit.dimension == "length" if unit else signs.HEIGHT.search(name)
        if not is_length or signs.WIDTH.search(name):
            return False
        bare_unit = stated_unit(self.header[bare])
        deepest = max((number_in(cell, "length", bare_unit) or 0 for cell in self.cells[bare]), default=0)
        return all(65 <= (number_in(cell, "length", unit) or 0) < deepest for cell in self.cells[place])


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_diameter(text: str, unit: Unit | None, bare_counts: bool) -> bool:
    if text.isdigit() and not unit:
        return int(text[:9]) in _DIAMETERS_MM and not bare_counts
    bare = undressed(text)
    d_mm = number_in(bare, "length", unit or (unit_named("in") if is_fraction(bare) else None))
    return 9 <= (d_mm or 0) <= 32
