"""From the archives to one table of tests, with an account of what was read, checked and set aside."""

import tempfile
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from pipelines.databases import checks
from pipelines.databases.catalogue import DATABASES, Database
from pipelines.databases.columns import Column, Rename, find_columns, has_header, parse_rename, read_columns
from pipelines.databases.connections import beyond_our_inputs, connections
from pipelines.databases.quantities import WANTED
from pipelines.databases.studies import StudyNames, labels
from pipelines.databases.workbook import Sheet, read_sheet
from surrogate.errors import InputError, Problem
from surrogate.evidence.repeats import DECK
from surrogate.inputs.connection import INPUT_COLUMNS
from surrogate.tables import read_tests, write_table

_COLUMNS = ["study", "specimen", "database", *INPUT_COLUMNS, "q_m_kn", "s_m_mm", "s_u90_mm", "source"]
_DECIMALS = 6  # enough to keep a load that was converted from kips

Say = Callable[[str], None]


def import_tests(archives: Sequence[Path], maps: Sequence[str], force: bool, say: Say) -> pd.DataFrame:
    """The usable tests of the archives or workbooks, as a table for ``retrain --tests``.

    ``maps`` are the values of ``--map``. A workbook that disagrees with its published figures raises
    ``InputError``, unless ``force`` is set.
    """
    renames = [parse_rename(given) for given in maps]
    opened = _open_all(archives)
    _check_renames(renames, opened)
    studies = StudyNames()
    tables = []
    problems = []
    for path, sheet, database in opened:
        say(f"{path.name} is {database.name}, doi {database.doi}")
        columns, faults = find_columns(sheet, database, renames)
        _say_columns(sheet, columns, say)
        if not faults:
            theirs, unreadable = read_columns(sheet, columns)
            named = labels(sheet, database, studies)
            tables.append(_usable_tests(theirs, named, database, unreadable, say))
            for finding in checks.findings(database, sheet.zip_sha256, columns, theirs):
                say(f"  {'agrees' if finding.agrees else 'MISMATCH'}: {finding.text}")
                if not finding.agrees and finding.stops and not force:
                    faults.append(finding.text)
        problems += [f"{path.name}: {fault}" for fault in faults]
    if problems:
        way_out = "; --force takes the tests as they were read" * (len(tables) == len(opened))
        raise InputError(Problem(None, None, cause) for cause in [*problems, f"nothing was written{way_out}"])
    if all(table.empty for table in tables):
        raise InputError("no test can be used")
    return pd.concat([table for table in tables if len(table)], ignore_index=True).filter(_COLUMNS)


def _open_all(archives: Sequence[Path]) -> list[tuple[Path, Sheet, Database]]:
    opened: dict[str, tuple[Path, Sheet, Database]] = {}
    for path in archives:
        try:
            sheet = read_sheet(path)
            database = _identify(sheet)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error
        if database.name in opened:
            raise InputError(
                f"{opened[database.name][0]} and {path} are both {database.name}: give one of them"
            )
        opened[database.name] = path, sheet, database
    # In the catalogue's order, so that the studies' names do not depend on the command line's.
    return [opened[name] for name in DATABASES if name in opened]


def _identify(sheet: Sheet) -> Database:
    """Which workbook it is: by the zip's hash, the deck's headers, the number of tests, or the columns' places."""
    if not sheet.rows:
        raise InputError("the sheet Database has no tests, with a specimen in column B and an author in C")
    known = DATABASES.values()
    in_deck = any(has_header(sheet, name) for name in ("h_p_mm", "b_top_mm", "e_t_mm"))
    matches = [
        *(database for database in known if database.zip_sha256 == sheet.zip_sha256),
        *[DATABASES[DECK]] * in_deck,
        *(database for database in known if database.tests == len(sheet.rows)),
        *(database for database in known if database.letters["d_mm"] in has_header(sheet, "d_mm")),
    ]
    if not matches:
        raise InputError("it has neither the columns nor the number of tests of any of the three workbooks")
    return matches[0]


def _check_renames(renames: list[Rename], opened: list[tuple[Path, Sheet, Database]]) -> None:
    for rename in renames:
        found = [WANTED[database.name] for _, sheet, database in opened if rename.letters(sheet, database)]
        if not found:
            raise InputError(
                f"--map {rename.given}: there is no column {rename.theirs}. "
                f"Before a letter, write one of {', '.join(f'{name}:' for name in DATABASES)}"
            )
        if rename.ours and not any(rename.ours in (*wanted.sought, *wanted.by_map) for wanted in found):
            raise InputError(f"--map {rename.given}: that workbook's tests cannot have {rename.ours}")


def _say_columns(sheet: Sheet, columns: dict[str, Column], say: Say) -> None:
    say("  read: " + ", ".join(f"{column} as {name}" for name, column in columns.items()))
    used = {"A", "B", "C", "D", *(column.letter for column in columns.values())}
    if unread := [f"{letter} {header!r}" for letter, header in sheet.headers.items() if letter not in used]:
        say("  not read: " + ", ".join(unread))


def _usable_tests(
    theirs: pd.DataFrame, named: pd.DataFrame, database: Database, unreadable: dict[int, str], say: Say
) -> pd.DataFrame:
    """The rows that ``read_tests`` takes. The others are named, with the cause."""
    tests = named.join(connections(theirs, database.name)).assign(database=database.name)
    tests = tests.filter(_COLUMNS).round(_DECIMALS)
    causes = dict.fromkeys(tests.index[tests.study == ""], "it has no author or reference")
    causes |= beyond_our_inputs(theirs, database.name) | unreadable
    while refused := _refusals(tests.drop(index=list(causes))):
        causes |= refused
    for row, cause in sorted(causes.items()):
        say(f"  set aside: {tests.study[row]} {tests.specimen[row]}, sheet row {row}: {cause}")
    usable = tests.drop(index=list(causes)).dropna(axis=1, how="all")
    say(f"  {len(usable)} of {len(tests)} tests can be used")
    return usable


def _refusals(tests: pd.DataFrame) -> dict[int, str]:
    """What the reader of tests refuses, by sheet row."""
    if tests.empty:
        return {}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `retrain` and `evaluate` give these warnings later
        path = Path(folder, "tests.csv")
        write_table(tests, path)
        try:
            read_tests(path)
        except InputError as error:
            if any(problem.row is None for problem in error.problems):
                raise
            return {
                tests.index[problem.row - 1]: f"{problem.column}: {problem.cause}"
                for problem in error.problems
                if problem.row
            }
    return {}
