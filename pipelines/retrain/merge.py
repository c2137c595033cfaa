"""The first stage: our FE runs, published FE and push-out tests, checked and labelled by kind and source."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from surrogate import bundled
from surrogate.errors import InputError
from surrogate.evidence.repeats import plain_name, same_tests
from surrogate.fe import campaign
from surrogate.inputs.connection import INPUT_COLUMNS
from surrogate.learn.merged import Merged
from surrogate.tables import read_tests

_COLUMNS = [
    "kind",
    "study",
    "specimen",
    *INPUT_COLUMNS,
    "q_m_kn",
    "s_m_mm",
    "s_u90_mm",
    "failure",
    "curve_kn",
    "source",
]


def merge(
    test_files: Sequence[Path],
    campaigns: Sequence[Path],
    reading: Mapping[str, Any],
    say: Callable[[str], None],
) -> Merged:
    """The bundled data, with a user's tests and campaigns added."""
    tests = read_tests(bundled.PUSH_TESTS)
    for path in test_files:
        tests = pd.concat(
            [tests, _new_tests(path, read_tests(path, **reading), tests, say)], ignore_index=True
        )
    parts = [tests.assign(kind="test"), read_tests(bundled.PUBLISHED_FE).assign(kind="published_fe")]
    observed = pd.concat([part.dropna(axis=1, how="all") for part in parts], ignore_index=True).reindex(
        columns=_COLUMNS
    )
    links = pd.read_csv(bundled.PUBLISHED_FE.with_name("tuned_on.csv"))
    tuned_on = {str(study): list(rows.published_fe) for study, rows in links.groupby("tests")}
    return Merged(_runs([bundled.CAMPAIGN, *campaigns]), observed, tuned_on)


def _new_tests(
    path: Path, theirs: pd.DataFrame, known: pd.DataFrame, say: Callable[[str], None]
) -> pd.DataFrame:
    """Those of ``theirs`` that are neither among ``known`` nor repeated."""
    matches, names = same_tests(theirs, known), theirs.specimen.map(plain_name)
    repeated = np.tril(same_tests(theirs, theirs) & (names.to_numpy()[:, None] == names.to_numpy()), -1).any(
        axis=1
    )
    for place in np.flatnonzero(matches.any(axis=1) | repeated).tolist():
        twin = known.iloc[matches[place].argmax()]
        which = f"{twin.study} {twin.specimen}" if matches[place].any() else "an earlier row"
        say(f"{path.name} row {theirs.index[place] + 1} is a duplicate of {which}, and is not counted twice")
    new = theirs[~matches.any(axis=1) & ~repeated].dropna(axis=1, how="all")
    say(f"{path.name}: {len(new)} new tests")
    if new.empty:
        return known.iloc[:0]
    # One laboratory under two spellings would be predicted from itself.
    spellings = {plain_name(study): study for study in [*new.study[::-1], *known.study]}
    source = new["source"].fillna(path.name) if "source" in new else path.name
    return new.assign(study=new.study.map(plain_name).map(spellings), source=source).filter(_COLUMNS)


def _runs(folders: Sequence[Path]) -> pd.DataFrame:
    versions = {folder: campaign.solver_version(folder) for folder in folders}
    for folder, version in versions.items():
        if version != versions[folders[0]]:
            raise InputError(
                f"{folder} holds runs of solver {version}, but the bundled ones are of {versions[folders[0]]}"
            )
    runs = pd.concat([table for folder in folders if len(table := campaign.read_runs(folder))])
    return (
        runs[runs.status == campaign.FINISHED]
        .drop_duplicates("run_id")
        .sort_values("run_id", ignore_index=True)
    )
