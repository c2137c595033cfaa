"""Which of a table's headers is which of our columns, given the user's renames."""

import difflib
import shlex
from collections.abc import Mapping, Sequence
from functools import cache

from surrogate.errors import InputError, Problem
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.inputs.words import squeezed
from surrogate.notation.column import text_of
from surrogate.notation.units import dimension_of, unit_named
from surrogate.tables.formats.grid import warn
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
    stated_unit,
    with_unit,
)


def map_option(theirs: str, ours: str = "") -> str:
    """The option that reads one header as another, as it is typed in a shell."""
    pair = f"{theirs}={ours}"
    if "'" not in pair:
        return f"--map '{pair}'"
    return f"--map {shlex.quote(pair)}" if set(pair) & set('"$`\\!') else f'--map "{pair}"'


def with_units_row(text: str, unit: str) -> str:
    """A header with its unit from the row below it."""
    return (
        f"{text} ({unit.strip('()[]')})".strip()
        if unit and not text.casefold().endswith(f"_{unit.casefold()}")
        else text
    )


class Headers:
    """Matches a table's headers to our columns, by our vocabulary and the user's --map."""

    def __init__(self, renames: Mapping[str, str], tests: bool, own: Sequence[OwnColumn] = ()) -> None:
        self.own = {column.name: column for column in own}
        self.vocabulary = Vocabulary(own)
        self._meaning_of = cache(self.vocabulary.meaning_of)  # each of the first rows is tried as the header
        self.tests = tests
        self.renames = {theirs.strip(): ours.strip() for theirs, ours in renames.items()}
        for theirs, ours in self.renames.items():
            if ours and ((meaning := self.vocabulary.meaning_of(ours)) is None or meaning.fault):
                columns = ", ".join((*INPUT_COLUMNS, DECK, *TEST_COLUMNS, *self.own))
                raise InputError(f"--map {theirs}={ours}: {ours!r} is none of our columns: {columns}")

    def score(self, cells: Sequence[object]) -> int:
        """How many of our columns a row would give, as the header."""
        return len({meaning.column for meaning in self.likely(cells) if meaning})

    def likely(self, cells: Sequence[object], units: Sequence[str] = ()) -> list[Meaning | None]:
        """What each cell would mean as a header, before anything is refused."""
        texts = [text_of(cell) if isinstance(cell, str) else "" for cell in cells]
        renamed = (
            self.renames.get(theirs or "") or text
            for theirs, text in zip(self.renamed(texts, units), texts, strict=True)
        )
        return list(map(self._meaning_of, renamed))

    def renamed(self, header: Sequence[str], units: Sequence[str] = ()) -> list[str | None]:
        """For each column, the key of the --map that applies to it, if any: its number, or its header."""
        found: list[str | None] = []
        for place, text in enumerate(header):
            keys = [
                t for t in self.renames if t == f"column_{place + 1}" or t.endswith(f"(column {place + 1})")
            ]
            full = with_units_row(text, units[place]) if units else text
            keys += [t for t in (full, text) if t in self.renames]
            if self.renames and not keys:
                # Case, spacing and the unit may be left out, unless that would take D for d as well.
                names = {
                    squeezed(full),
                    squeezed(text),
                    *(squeezed(n) for n, rest in split_unit(text) if unit_named(rest)),
                }
                keys = [t for t in self.renames if t not in header and squeezed(t) in names - {""}]
            found.append(keys[0] if keys else None)
        return found

    def meanings(self, header: Sequence[str], units: Sequence[str]) -> list[Meaning | None]:
        """What each column means, in the unit that its header or the row of ``units`` states."""
        renamed = self.renamed(header, units)
        if unused := [theirs for theirs in self.renames if theirs not in (*renamed, *header)]:
            raise InputError(f"--map: there is no column {unused[0]!r}; the columns are {', '.join(header)}")
        found = []
        for text, unit, theirs in zip(header, units, renamed, strict=True):
            if theirs:
                meaning = self._mapped(text, unit, self.renames[theirs])
            elif (meaning := self.vocabulary.meaning_of(text)) and unit:
                meaning = with_unit(meaning, unit)
            found.append(meaning if meaning and (self.tests or meaning.column not in TEST_COLUMNS) else None)
        return found

    def choose(
        self, header: Sequence[str], meanings: Sequence[Meaning | None]
    ) -> dict[str, tuple[int, Meaning]]:
        """Choose which of the user's columns gives each input. Raises ``InputError`` if two fit equally."""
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
                choice = (tied[0], "") if best.rank == Rank.MAPPED else (header[place], column)
                cause = f"it and {tied[0]!r} both give {column}; choose with {map_option(*choice)}"
                problems.append(Problem(None, header[place], cause))
            elif best.fault:
                mapped = f"if its numbers are those of {column}, give {map_option(header[place], column)}"
                advice = mapped if best.fault.endswith("we know") or best.rivals else "rename it"
                problems.append(Problem(None, header[place], f"{best.fault}; {advice}"))
            elif others and not harmless and best.rank < Rank.MAPPED:
                warn(f"{column} is read from the column {header[place]!r}, not from {others[0][0]!r}")
        if problems:
            raise InputError(problems)
        return chosen

    def resemblance(self, text: str, taken: Sequence[str]) -> str | None:
        """The input that an unknown header may be a misspelling of, apart from those ``taken``."""
        known = self.vocabulary.known
        if self.vocabulary.meaning_of(text):
            return None
        wanted = [c for c in (*INPUT_COLUMNS, *(MEASUREMENTS if self.tests else ())) if c not in taken]
        if unit := stated_unit(text):
            wanted = [column for column in wanted if dimension_of(column) == unit.dimension]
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

    def _mapped(self, theirs: str, unit: str, ours: str) -> Meaning | None:
        meaning = self.vocabulary.meaning_of(ours) if ours else None
        if meaning is None:
            return None
        meaning = meaning._replace(rank=Rank.MAPPED)
        own = self.vocabulary.meaning_of(theirs)
        if own and own.column == meaning.column == ours != "q_m_kn":
            meaning = meaning._replace(symbol=own.symbol)  # fcu, chosen among rivals, stays a cube strength
        # In "Dia (in)=d_mm", d_mm names our column, and their header names the unit.
        stated = next(filter(unit_named, (unit, *(rest for _, rest in split_unit(theirs)))), None)
        if ours == meaning.column and (stated or ours == "density_kg_m3"):
            meaning = meaning._replace(unit=None)  # a density's unit shows in its values
        return with_unit(meaning, stated) if stated else meaning
