"""Which of a user's headers is which of our columns, and in what unit."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from surrogate.errors import InputError, Problem
from surrogate.inputs.declaration import Aliases
from surrogate.inputs.fields import INPUT_COLUMNS, INPUTS
from surrogate.tables.cells import squeezed
from surrogate.tables.grid import text_of, warn
from surrogate.tables.units import Unit, dimension_of, unit_named

LABELS = ("study", "specimen", "failure")
MEASUREMENTS = ("q_m_kn", "s_m_mm", "s_u90_mm")
TEST_COLUMNS = (*LABELS, *MEASUREMENTS, "curve_kn")
STUD_SIZE = "stud_size_mm"  # 19x100: no column of ours, but it fills two

_ALIASES = {name: declared.aliases for name, declared in INPUTS.items()} | {
    STUD_SIZE: Aliases("dxh dxhsc", vague="stud studs size"),
    "study": Aliases(vague="author authors laboratory lab"),
    "specimen": Aliases("specimenid specimenname testid testref", vague="test id name"),
    "q_m_kn": Aliases(
        "pe pu pmax pexp ptest qe qu qmax qexp qtest loadperstud resistanceperstud",
        measured="pem",
        vague="peakload maxload failureload ultimateload resistance",
    ),
    "s_m_mm": Aliases("slipatpeak slipatpeakload slipatmaxload peakslip δm deltam"),
    "s_u90_mm": Aliases("δu deltau slipcapacity"),
    "failure": Aliases("failuremode modeoffailure", vague="mode"),
}
_BRACKETED = re.compile(r"(.+?)\s*[(\[{](.*)[)\]}]\W*")


class Rank(IntEnum):
    VAGUE = 0
    PLAIN = 1
    MEASURED = 2
    MAPPED = 3


class Meaning(NamedTuple):
    column: str
    symbol: str  # the header without its unit: fck and fcu are both f_c_mpa, but not the same
    rank: Rank
    unit: Unit | None = None
    fault: str = ""


def _vocabulary() -> dict[str, Meaning]:
    known = {}
    for column in (*INPUT_COLUMNS, *TEST_COLUMNS, STUD_SIZE):
        symbol = squeezed(re.sub("_(mm|mpa|kn)$", "", column))
        known[symbol] = Meaning(column, symbol, Rank.PLAIN)
        groups = _ALIASES.get(column, Aliases())
        for rank, group in zip((Rank.PLAIN, Rank.MEASURED, Rank.VAGUE), groups, strict=True):
            known |= {alias: Meaning(column, alias, rank) for alias in group.split()}
    return known


_KNOWN = _vocabulary()


def split_unit(header: str) -> Iterator[tuple[str, str]]:
    """Ways to part a header into a name and what may be its unit, the likeliest first."""
    header = unicodedata.normalize("NFKC", header[:200].replace("″", '"')).replace("×", "x")
    if bracketed := _BRACKETED.fullmatch(header):
        yield bracketed[1], bracketed[2]
    for gap in re.finditer(r"\s+in\s+|[\s_,/]+", header):
        yield header[: gap.start()], header[gap.end() :]


def stated_unit(header: str) -> Unit | None:
    return next((unit for _, rest in split_unit(header) if (unit := unit_named(rest))), None)


def meaning_of(header: str) -> Meaning | None:
    """What a header means, if we know it. One that we know in a unit that we do not has a ``fault``."""
    for name, rest in split_unit(header):
        unit = unit_named(rest)
        # f_c_m is the mean strength, and d_m the measured diameter: neither is in metres.
        if unit and not (len(rest) == 1 and header.endswith(f"_{rest}") and squeezed(header) in _KNOWN):
            meaning = _KNOWN.get(squeezed(name)) or (
                meaning_of(name) if len(name) < len(header) < 40 else None
            )
            if meaning:
                return with_unit(meaning, rest)
    if meaning := _KNOWN.get(squeezed(header)):
        return meaning
    if header.casefold() in _FUSED:
        return meaning_of(_FUSED[header.casefold()])
    bracketed = _BRACKETED.fullmatch(header[:200])
    if bracketed and (meaning := _KNOWN.get(squeezed(bracketed[1]))):
        return with_unit(meaning, bracketed[2])
    return None


# Our names as programs respell them: hScMm, h-sc-mm.
_FUSED = {
    name.replace("_", joint): name
    for name in (*INPUT_COLUMNS, *MEASUREMENTS)
    for joint in ("", "-", ".")
    if name.endswith(("_mm", "_mpa", "_kn"))
}


def with_unit(meaning: Meaning, text: str) -> Meaning | None:
    """``meaning`` in the unit that ``text`` names. None if that shows a vague symbol to be something else."""
    dimension, unit = dimension_of(meaning.column), unit_named(text)
    if dimension is None or not squeezed(text.replace("%", "x").replace('"', "x")):
        return meaning
    if unit is None or unit.dimension != dimension:
        fault = f"{text!r} is not a unit of {dimension} that we know"
        return None if meaning.rank == Rank.VAGUE else meaning._replace(fault=fault)
    if meaning.unit and meaning.unit != unit:
        return meaning._replace(fault=f"its name states one unit, and {text!r} is another")
    promoted = meaning.rank == Rank.VAGUE and meaning.symbol in ("d", "t", "e")
    return meaning._replace(unit=unit, rank=Rank.PLAIN if promoted else meaning.rank)


class Headers:
    """The vocabulary of one reading: ours, with the user's renames, and with or without a test's columns."""

    def __init__(self, renames: Mapping[str, str], tests: bool) -> None:
        self._tests = tests
        self._renames = {theirs.strip(): ours.strip() for theirs, ours in renames.items()}
        for theirs, ours in self._renames.items():
            if ours and ((meaning := meaning_of(ours)) is None or meaning.fault):
                columns = ", ".join((*INPUT_COLUMNS, *TEST_COLUMNS))
                raise InputError(f"--map {theirs}={ours}: {ours!r} is none of our columns: {columns}")

    def score(self, cells: Sequence[Any]) -> int:
        texts = [text_of(cell) for cell in cells if isinstance(cell, str)]
        meanings = [
            meaning_of(self._renames.get(self._rename_of(text, texts) or "") or text) for text in texts
        ]
        return len({meaning.column for meaning in meanings if meaning})

    def meanings(self, header: Sequence[str]) -> list[Meaning | None]:
        renamed = [self._rename_of(text, header) for text in header]
        if unused := [theirs for theirs in self._renames if theirs not in renamed]:
            raise InputError(f"--map: there is no column {unused[0]!r}; the columns are {', '.join(header)}")
        found = [
            _mapped(text, self._renames[theirs]) if theirs else meaning_of(text)
            for text, theirs in zip(header, renamed, strict=True)
        ]
        return [m if m and (self._tests or m.column not in TEST_COLUMNS) else None for m in found]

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
        chosen, problems = {}, []
        for column, candidates in rivals.items():
            candidates.sort(key=lambda candidate: (-candidate[1].rank, header[candidate[0]] != column))
            place, best = chosen[column] = candidates[0]
            others = [(header[other], meaning) for other, meaning in candidates[1:]]
            harmless = column in (*LABELS, STUD_SIZE)
            tied = [
                text
                for text, meaning in others
                if meaning.rank == best.rank or (text == column and best.rank < Rank.MAPPED)
            ]
            if tied and not harmless:
                cause = f"it and {tied[0]!r} both give {column}; choose with --map 'HEADER={column}'"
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
        if self._rename_of(text, ()) or meaning_of(text) or text.startswith(("input_", "pred_", "fe_")):
            return None
        wanted = [c for c in (*INPUT_COLUMNS, *(MEASUREMENTS if self._tests else ())) if c not in taken]
        names = {squeezed(column): column for column in wanted}
        names |= {key: m.column for key, m in _KNOWN.items() if m.column in wanted and len(key) > 2}
        bare = [name for name, rest in split_unit(text) if unit_named(rest)]
        for key in map(squeezed, (text, *bare)):
            swapped = [name for name in names if len(key) > 2 and sorted(name) == sorted(key)]
            if close := swapped or difflib.get_close_matches(key, names, 1, 0.8):
                return names[close[0]]
        # A symbol of ours with words after it: "fu stud", "hp_nominal".
        leading = [_KNOWN.get(squeezed(name)) for name, _ in split_unit(text)]
        return next(
            (m.column for m in leading if m and m.rank and m.column in wanted and m.symbol != "slab"), None
        )


def _mapped(theirs: str, ours: str) -> Meaning | None:
    meaning = meaning_of(ours) if ours else None
    if meaning is None:
        return None
    meaning = meaning._replace(rank=Rank.MAPPED)
    own = meaning_of(theirs)
    if own and own.column == meaning.column == ours:
        meaning = meaning._replace(symbol=own.symbol)  # choosing fcu among rivals leaves it a cube strength
    # In "Dia (in)=d_mm", d_mm names our column, and their header names the unit.
    stated = next((rest for _, rest in split_unit(theirs) if unit_named(rest)), None)
    named = meaning._replace(unit=None) if ours == meaning.column else meaning
    return with_unit(named, stated) if stated else named
