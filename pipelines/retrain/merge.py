"""The first stage: our FE runs, published FE and push-out tests, checked and labelled by kind and source."""

import shlex
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate import bundled
from surrogate.errors import InputError, Problem
from surrogate.evidence import summaries
from surrogate.evidence.repeats import (
    alike_in_another_study,
    bundled_study_names,
    is_imported,
    plain_name,
    replicates_of_means,
    same_tests,
)
from surrogate.fe import campaign
from surrogate.inputs.batch import to_design
from surrogate.inputs.connection import INPUT_COLUMNS
from surrogate.learn.merged import Merged
from surrogate.model.features import known_inputs
from surrogate.model.scope import Scope
from surrogate.tables import read_tests
from surrogate.tables.options import Keywords

_COLUMNS = [
    "kind",
    "study",
    "specimen",
    *INPUT_COLUMNS,
    "q_m_kn",
    "s_m_mm",
    "s_m_at_peak",
    "s_u90_mm",
    "n_averaged",
    "batches",
    "failure",
    "curve_kn",
    "mean_curve",
    "source",
    "database",
]
# What a bundled mean may record that the databases do not.
_RECORD = ["s_m_mm", "s_m_at_peak", "s_u90_mm", "failure"]
_MOST_OF_A_SOURCE = 2000  # in the order of their ids, which is random


def merge(
    test_files: Sequence[Path],
    campaigns: Sequence[Path],
    reading: Keywords,
    say: Callable[[str], None],
    keep: Sequence[str] = (),
) -> Merged:
    """The bundled data, with a user's tests and campaigns added.

    ``keep`` names rows, as FILE:ROW, that count even though they look like a repeat.
    """
    tests = merged_tests(test_files, reading, say, keep)
    runs = _finished_runs([bundled.CAMPAIGN, *campaigns])
    current = runs.solver_version == campaign.solver_version(bundled.CAMPAIGN)
    return with_evidence(
        tests, runs[current].reset_index(drop=True), _as_other_source(runs[~current], say), say
    )


def with_evidence(
    tests: pd.DataFrame, runs: pd.DataFrame, other_fe: pd.DataFrame, say: Callable[[str], None]
) -> Merged:
    """Join ``tests``, which must hold no duplicates, to the published FE results and the published summaries."""
    tests = tests.reindex(columns=_COLUMNS)
    by_kind = {
        "test": tests,
        "published_fe": read_tests(bundled.PUBLISHED_FE),
        "mean_of_tests": _group_means(tests, say),
        "median_of_tests": _slip_summaries(tests, say),
        "other_fe": other_fe,
    }
    parts = [rows.dropna(axis=1, how="all").assign(kind=kind) for kind, rows in by_kind.items() if len(rows)]
    observed = pd.concat(parts, ignore_index=True).reindex(columns=_COLUMNS)
    links = pd.read_csv(bundled.PUBLISHED_FE.with_name("tuned_on.csv"))
    tuned_on = {str(study): list(rows.published_fe) for study, rows in links.groupby("tests")}
    return Merged(runs, observed, tuned_on)


def merged_tests(
    test_files: Sequence[Path],
    reading: Keywords,
    say: Callable[[str], None],
    keep: Sequence[str] = (),
) -> pd.DataFrame:
    """The bundled tests and those of ``test_files``, each counted once."""
    tests = read_tests(bundled.PUSH_TESTS)
    tables = [(path, read_tests(path, **reading)) for path in test_files]
    for (path, theirs), kept in zip(tables, _rows_to_keep(keep, tables), strict=True):
        tests = joined_tests(tests, path, theirs, kept, say)
    return tests.reindex(columns=_COLUMNS)


def joined_tests(
    known: pd.DataFrame, path: Path, theirs: pd.DataFrame, kept: set[int], say: Callable[[str], None]
) -> pd.DataFrame:
    """Append to ``known`` the tests of ``theirs`` that are new or ``kept``. Messages name their file as ``path``."""
    _check_learnable(path, theirs)
    theirs = _under_bundled_names(path, theirs, known, say)
    theirs, known = _replace_means(path, theirs, known, say)
    return pd.concat([known, _new_tests(path, theirs, known, kept, say)], ignore_index=True)


def _group_means(tests: pd.DataFrame, say: Callable[[str], None]) -> pd.DataFrame:
    """The group means of solid-slab tests, except those whose single tests have been imported."""
    means = summaries.solid_group_means()
    imported = ("solid_" + means.concrete_type).isin(tests.database)
    if imported.any():
        say(f"{imported.sum()} group means summarise imported tests, and are left out")
    return means[~imported]


def _slip_summaries(tests: pd.DataFrame, say: Callable[[str], None]) -> pd.DataFrame:
    """The typical slips of classes of deck test, unless the tests behind them have been imported with slips."""
    classes = pd.concat([summaries.slip_classes(), summaries.slip_medians()], ignore_index=True)
    imported = tests[tests.database == "deck"]
    if imported.s_u90_mm.notna().any() or imported.curve_kn.notna().any():
        say("The slip classes summarise imported tests, and are left out")
        return classes.iloc[:0]
    return classes


def _check_learnable(source: Path, table: pd.DataFrame) -> None:
    """Refuse a row with an input that no feature reads: it would be learnt as an ordinary connection."""
    if problems := Scope(known_inputs()).refusals(to_design(table)):
        rows = table.index + 1
        raise InputError(
            Problem(None, None, f"{source}: {problem._replace(row=rows[(problem.row or 1) - 1])}")
            for problem in problems
        )


def _rows_to_keep(keep: Sequence[str], tables: list[tuple[Path, pd.DataFrame]]) -> list[set[int]]:
    """For each table, the rows that ``keep`` names as FILE:ROW. Rows count from 1."""
    kept: list[set[int]] = [set() for _ in tables]
    for named in keep:
        file, _, row = named.rpartition(":")
        places = [
            place
            for place, (path, table) in enumerate(tables)
            if Path(file).resolve() == path.resolve() and row.isdecimal() and int(row) - 1 in table.index
        ]
        if not places:
            raise InputError(f"--keep {named}: name a file of --tests and one of its rows, such as lab.csv:3")
        kept[places[0]].add(int(row))
    return kept


def _under_bundled_names(
    path: Path, theirs: pd.DataFrame, known: pd.DataFrame, say: Callable[[str], None]
) -> pd.DataFrame:
    """Give imported studies their bundled names. Only imported rows keep a ``database``."""
    studies = bundled_study_names(theirs, known)
    for their_name, ours in dict(zip(theirs.study, studies, strict=True)).items():
        if their_name != ours:
            say(f"{path.name}: {their_name} is taken as the bundled study {ours}")
    database = theirs.reindex(columns=["database"])["database"].where(is_imported(theirs))
    return theirs.assign(study=studies, database=database)


def _replace_means(
    path: Path, theirs: pd.DataFrame, known: pd.DataFrame, say: Callable[[str], None]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Drop from ``known`` each bundled mean whose replicates ``theirs`` lists singly. Returns both tables.

    Replicates show the scatter, and some means omit the strongest. A mean's slips and failure pass to the
    replicate on the same side that is nearest in load.
    """
    if not is_imported(theirs).any():
        return theirs, known
    replicates = replicates_of_means(theirs, known)
    same_side = to_design(theirs).position[:, None] == to_design(known).position
    records = theirs.reindex(columns=_RECORD).astype(object)
    for place in np.flatnonzero(replicates.any(axis=0)):
        mean = known.iloc[place]
        rows = ", ".join(map(str, theirs.index[replicates[:, place]] + 1))
        say(
            f"The bundled mean {mean.study} {mean.specimen} gives way to its tests in {path.name}: rows {rows}"
        )
        heirs = theirs.q_m_kn[replicates[:, place] & same_side[:, place] & records.isna().all(axis=1)]
        if len(heirs):
            records.loc[(heirs - mean.q_m_kn).abs().idxmin()] = mean.reindex(_RECORD)
    remaining = known.iloc[np.flatnonzero(~replicates.any(axis=0))]
    return theirs.assign(**records.infer_objects()), remaining.reset_index(drop=True)


def _twins(theirs: pd.DataFrame, known: pd.DataFrame) -> list[str | None]:
    """For each of the user's tests, the test that it duplicates. Rows of one file with different names never do."""
    names = theirs.specimen.map(plain_name).to_numpy()
    among_known = same_tests(theirs, known)
    among_earlier = np.tril(same_tests(theirs, theirs) & (names[:, None] == names), -1)
    return [
        _label(known, in_known) or (f"row {theirs.index[earlier.argmax()] + 1}" if earlier.any() else None)
        for in_known, earlier in zip(among_known, among_earlier, strict=True)
    ]


def _label(known: pd.DataFrame, chosen: NDArray[np.bool_]) -> str | None:
    first = known.iloc[int(chosen.argmax())]
    return f"{first.study} {first.specimen}" if chosen.any() else None


def _new_tests(
    path: Path, theirs: pd.DataFrame, known: pd.DataFrame, kept: set[int], say: Callable[[str], None]
) -> pd.DataFrame:
    """Those of ``theirs`` that repeat no other test, and the rows in ``kept``."""
    counted = []
    alike = alike_in_another_study(theirs, known)
    for row, twin, similar in zip(theirs.index + 1, _twins(theirs, known), alike, strict=True):
        counted.append(twin is None or row in kept)
        if twin and row in kept:
            say(f"{path.name} row {row} looks like {twin}, and is kept as a test of its own")
        elif twin:
            say(
                f"{path.name} row {row} is a duplicate of {twin}, and is not counted twice. "
                f"If it is a test of its own, add --keep {shlex.quote(f'{path}:{row}')}"
            )
        elif similar.any():
            say(
                f"{path.name} row {row} is close to {_label(known, similar)}, and counts as a new test. "
                "If they are one test, remove the row"
            )
    new = theirs.loc[counted].dropna(axis=1, how="all")
    say(f"{path.name}: {len(new)} new tests")
    if new.empty:
        return known.iloc[:0]
    # With its name spelt two ways, a study that is left out would still be predicted from its own tests.
    spellings = {plain_name(study): study for study in [*new.study[::-1], *known.study]}
    source = new["source"].fillna(path.name) if "source" in new else path.name
    return new.assign(study=new.study.map(plain_name).map(spellings), source=source).filter(_COLUMNS)


def _finished_runs(folders: Sequence[Path]) -> pd.DataFrame:
    tables = {folder: table for folder in folders if len(table := campaign.read_runs(folder))}
    for folder, table in tables.items():
        _check_learnable(folder, table)
    runs = pd.concat(tables.values())
    finished = runs[runs.status == campaign.FINISHED]
    return finished.drop_duplicates(["solver_version", "run_id"]).sort_values("run_id", ignore_index=True)


def _as_other_source(runs: pd.DataFrame, say: Callable[[str], None]) -> pd.DataFrame:
    """Label the runs of another solver version as a source with its own bias, as published FE results are."""
    for version, count in runs.solver_version.value_counts().items():
        say(f"{count} runs of solver {version} count as a further source, with a bias of their own")
    if len(sample := runs.groupby("solver_version").head(_MOST_OF_A_SOURCE)) < len(runs):
        say(
            f"One source cannot teach more than {_MOST_OF_A_SOURCE:,} of its runs do, so the others are not used"
        )
    runs = sample
    study = "our FE, solver " + runs.solver_version
    inputs = runs[list(INPUT_COLUMNS)]
    return inputs.assign(study=study, specimen=runs.run_id, q_m_kn=runs.fe_q_m_kn, source=runs.origin)
