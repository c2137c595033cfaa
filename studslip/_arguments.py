"""The forms in which the public functions take files, tests and progress."""

import sys
from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from surrogate.errors import InputError, Problem
from surrogate.inputs import push_tests
from surrogate.inputs.batch import to_design, to_frame
from surrogate.tables import read_tests

File: TypeAlias = str | PathLike[str]
Tests: TypeAlias = File | pd.DataFrame


def paths(files: File | Iterable[File]) -> list[Path]:
    """One file or several, as a list of paths."""
    return [Path(file) for file in ([files] if isinstance(files, str | PathLike) else files)]


def checked_tests(tests: Tests) -> pd.DataFrame:
    """A file's tests, or a table's after the same checks of its connections and measurements."""
    if not isinstance(tests, pd.DataFrame):
        return read_tests(tests)
    if "q_m_kn" not in tests:
        raise InputError([Problem(None, "q_m_kn", "is required, but there is no such column")])
    if tests.empty:
        raise InputError("there are no tests")
    tests = to_frame(tests)
    if faults := sorted(push_tests.faults(tests, to_design(tests))):
        raise InputError(Problem(row + 1, column, cause) for row, column, cause in faults)
    return tests.assign(q_m_kn=pd.to_numeric(tests["q_m_kn"]).astype(float))


def speaker(verbose: bool) -> Callable[[str], None]:
    """A function that prints progress to stderr if ``verbose``, and otherwise does nothing."""
    return (lambda message: print(message, file=sys.stderr)) if verbose else (lambda _: None)
