"""Which of a table's headers is which of our columns, given the user's renames."""

import difflib
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from surrogate.errors import InputError, Problem
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.tables.formats.grid import text_of, warn
from surrogate.tables.headers.vocabulary import (
    DECK,
    LABELS,
    MEASUREMENTS,
    STUD_SIZE,
    TEST_COLUMNS,
    Meaning,
    OwnColumn,
    Rank,
    Vocabulary,
    split_unit,
    with_unit,
)
from surrogate.tables.notation.words import squeezed
from surrogate.tables.units import unit_named


def map_option(theirs: str, ours: str = "") -> str:
    """The option that reads one header as another, as it is typed in a shell."""
    pair = f"{theirs}={ours}"
    if "'" not in pair:
        return f"--map '{pair}'"
    return f"--map {shlex.quote(pair)}" if set(pair) & set('"$`\\!') else f'--map "{pair}"'


class Headers:
    """The vocabulary of one reading: ours, with the user's renames, and with or without a test's columns."""

    def __init__(self, renames: Mapping[str, str], tests: bool, own: Sequence[OwnColumn] = ()) -> None:
        self.own = own
        self.vocabulary = Vocabulary(own)
        self._tests = tests
        self._renames = {theirs.strip(): ours.strip() for theirs, ours in renames.items()}
        for theirs, ours in self._renames.items():
            if ours and ((meaning := self.vocabulary.meaning_of(ours)) is None or meaning.fault):
                columns = ", ".join((*INPUT_COLUMNS, DECK, *TEST_COLUMNS, *(column.name for column in own)))
                raise InputError(f"--map {theirs}={ours}: {ours!r} is none of our columns: {columns}")

    def score(self, cells: Sequence[Any]) -> int:
        texts = [text_of(cell) for cell in cells if isinstance(cell, str)]
        renamed = [self._renames.get(self._rename_of(text, texts) or "") or text for text in texts]
        meanings = map(self.vocabulary.meaning_of, renamed)
        return len({meaning.column for meaning in meanings if meaning})

    def meanings(self, header: Sequence[str]) -> list[Meaning | None]:
        renamed = [self._rename_of(text, header) for text in header]
        if unused := [theirs for theirs in self._renames if theirs not in renamed]:
            raise InputError(f"--map: there is no column {unused[0]!r}; the columns are {', '.join(header)}")
        found = [
            self._mapped(text, self._renames[theirs]) if theirs else self.vocabulary.meaning_of(text)
            for text, theirs in zip(header, renamed, strict=True)
        ]
        return [m if m and (self._tests or m.column not in TEST_COLUMNS) else None for m in found]

    def is_renamed(self, text: str, header: Sequence[str]) -> bool:
        """Whether the user has said what this column is, or that it is nothing."""
        return self._rename_of(text, header) is not None

    def _rename_of(self, text: str, header: Sequence[str]) -> str | None:
        if text in self._renames:
            return text
        if not self._renames:
            return None
        # Case, spacing and the unit may be left out, unless that would take D for d as well.
        names = {squeezed(text), *(squeezed(name) for name, rest in split_unit(text) if unit_named(rest))}
        return next((t for t in self._renames if t not in header and squeezed(t) in names - {""}), None)

    def choose(
        self, header: Sequence[str], meanings: Sequence[Meaning | None]
    ) -> dict[str, tuple[int, Meaning]]:
        """For each of our columns, the place and meaning of the user's. Refuses two that fit equally."""
        rivals: dict[str, list[tuple[int, Meaning]]] = {}
        for place, meaning in enumerate(meanings):
            if meaning:
                rivals.setdefault(meaning.column, []).append((place, meaning))
        chosen = {}
        problems = []
        for column, candidates in rivals.items():
            candidates.sort(key=lambda candidate: (-candidate[1].rank, header[candidate[0]] != column))
            place, best = chosen[column] = candidates[0]
            others = [(header[other], meaning) for other, meaning in candidates[1:]]
            harmless = column in (*LABELS, STUD_SIZE, DECK)
            tied = [
                text
                for text, meaning in others
                if meaning.rank == best.rank or (text == column and best.rank < Rank.MAPPED)
            ]
            if tied and not harmless:
                cause = (
                    f"it and {tied[0]!r} both give {column}; choose with {map_option(header[place], column)}"
                )
                problems.append(Problem(None, header[place], cause))
            elif best.fault:
                problems.append(Problem(None, header[place], f"{best.fault}; rename it, or use --map"))
            elif others and not harmless and best.rank < Rank.MAPPED:
                warn(f"{column} is read from the column {header[place]!r}, not from {others[0][0]!r}")
        if problems:
            raise InputError(problems)
        return chosen

    def resemblance(self, text: str, taken: Sequence[str]) -> str | None:
        """The absent input that an unknown header looks like."""
        known = self.vocabulary.known
        if self.vocabulary.meaning_of(text):
            return None
        wanted = [c for c in (*INPUT_COLUMNS, *(MEASUREMENTS if self._tests else ())) if c not in taken]
        names = {squeezed(column): column for column in wanted}
        names |= {key: m.column for key, m in known.items() if m.column in wanted and len(key) > 2}
        bare = [name for name, rest in split_unit(text) if unit_named(rest)]
        for key in map(squeezed, (text, *bare)):
            swapped = [name for name in names if len(key) > 2 and sorted(name) == sorted(key)]
            if close := swapped or difflib.get_close_matches(key, names, 1, 0.8):
                return names[close[0]]
        # A symbol of ours with words after it: "fu stud", "hp_nominal".
        leading = [known.get(squeezed(name)) for name, _ in split_unit(text)]
        return next(
            (m.column for m in leading if m and m.rank and m.column in wanted and m.symbol != "slab"), None
        )

    def _mapped(self, theirs: str, ours: str) -> Meaning | None:
        meaning = self.vocabulary.meaning_of(ours) if ours else None
        if meaning is None:
            return None
        meaning = meaning._replace(rank=Rank.MAPPED)
        own = self.vocabulary.meaning_of(theirs)
        if own and own.column == meaning.column == ours != "q_m_kn":
            meaning = meaning._replace(symbol=own.symbol)  # fcu, chosen among rivals, stays a cube strength
        # In "Dia (in)=d_mm", d_mm names our column, and their header names the unit.
        stated = next((rest for _, rest in split_unit(theirs) if unit_named(rest)), None)
        if ours == meaning.column and (stated or ours == "density_kg_m3"):
            meaning = meaning._replace(unit=None)  # a density's unit shows in its values
        return with_unit(meaning, stated) if stated else meaning
