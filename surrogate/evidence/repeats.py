"""Recognising the same push-out test in two tables, whatever it is called there.

Replicate specimens often lie within 0.2 % of each other, so a close load does not show a duplicate. Between two of a
user's tests, the loads must agree to the digits that were written. The tolerance is wider against a bundled test,
which users copy from other papers, rounded and converted: a missed duplicate would leak into the cross-validation.
It is widest for a test from a public database, since those are known to hold the bundled studies.
"""

import re
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate import bundled
from surrogate.evidence.programmes import bundled_study
from surrogate.inputs.batch import to_design
from surrogate.inputs.defaults import is_default
from surrogate.inputs.design import FAVOURABLE, UNFAVOURABLE

# The values of the column ``database``, which ``import-tests`` gives its rows.
SOLID_NORMAL, SOLID_LIGHTWEIGHT, DECK = DATABASES = ("solid_normal", "solid_lightweight", "deck")

_KN_PER_KIP = 4.4482216152605
_CLOSE_LOAD = 0.003
_WRITTEN_PRECISION = 1e-4  # of a load in the tables that we write
# These shares allow for rounding, inches, and a nominal size in place of a measured one.
_SIZES = {"d_mm": 0.05, "h_p_mm": 0.05, "n_r": 0.0}
_DETAILS = {"f_cm_mpa": 0.02, "h_sc_mm": 0.06, "b_0_mm": 0.05, "t_mm": 0.1, "position": 0.0}
_OTHER_SLIP = 0.1
# A database has measured sizes, a deck's height without the rib on its crest, and its own conversion of cubes.
_DATABASE_SIZES = {"d_mm": 0.05, "h_p_mm": 0.15}
_DATABASE_DETAILS = {"h_sc_mm": 0.1, "b_0_mm": 0.1, "t_mm": 0.1}
_DATABASE_LOAD = 0.01
_DATABASE_CONCRETE = 0.08
_REPLICATE_MARK = re.compile(r"(\s*[-/.(\s]\s*(\d|[a-d])\)?|(?<=\d)[a-d])$", re.IGNORECASE)

Pairs = NDArray[np.bool_]  # shape (test, known)
Numbers = NDArray[np.float64]


def plain_name(name: object) -> str:
    """A study's or specimen's name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold().replace("&", "and"))


def same_tests(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    """Mark each of ``tests`` (rows) that duplicates one of ``known`` (columns), or is averaged into it."""
    repeats = _same_as_copied(tests, known)
    if is_imported(tests).any():
        tests = tests.assign(study=bundled_study_names(tests, known))
        repeats |= _copies_of_specimens(tests, known, repeats) | replicates_of_means(tests, known)
    return repeats


def is_imported(tests: pd.DataFrame) -> NDArray[np.bool_]:
    """Which tests come from a public database."""
    return tests["database"].isin(DATABASES).to_numpy() if "database" in tests else np.zeros(len(tests), bool)


def bundled_study_names(tests: pd.DataFrame, known: pd.DataFrame) -> pd.Series:
    """Each test's study. An imported study that is also bundled takes the bundled name.

    It is recognised by its authors and year, or else by holding many of the bundled study's results.
    """
    studies = tests["study"] if "study" in tests else pd.Series("", index=tests.index)
    imported = is_imported(tests)
    if not imported.any():
        return studies
    shared = _shared_results(tests, known) & imported[:, None] & _is_bundled(known)
    names = {}
    for study in studies[imported].unique():
        rows = imported & (studies == study).to_numpy()
        names[study] = bundled_study(str(study)) or _study_sharing_results(shared[rows], known) or study
    return studies.mask(imported, studies.map(names))


def replicates_of_means(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    """Mark the imported tests that may be the replicates behind a bundled mean of the same study.

    Loads are a poor guide, as some means leave out a replicate. A replicate must have the mean's stud, deck and side
    of the trough. It must also have the same concrete, or the series' name, or roughly the same concrete and load.
    """
    new, old = to_design(tests), to_design(known)
    sides = new.position[:, None], old.position
    opposite = np.isin(sides[0], (FAVOURABLE, UNFAVOURABLE)) & np.isin(sides[1], (FAVOURABLE, UNFAVOURABLE))
    opposite &= sides[0] != sides[1]
    same_series = _series(tests)[:, None] == _names(known, "specimen")
    roughly = _close_loads(tests, known, 0.1) & _agree(tests, known, {"f_cm_mpa": 0.3})
    is_mean = _numbers(known, "n_averaged") != 1
    alike = _same_concrete(tests, known) | same_series | roughly
    return _in_one_bundled_study(tests, known) & is_mean & ~opposite & alike


def alike_in_another_study(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    """Mark near-identical tests under different studies' names. They get a warning, but still count as two."""
    close_load = _close_loads(tests, known, _CLOSE_LOAD)
    return close_load & _agree(tests, known, _SIZES | _DETAILS) & ~_same_names(tests, known, "study")


def _same_as_copied(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    """Duplicates that a user may have typed in: the same stud and load, with the same name or details."""
    new_kn = _numbers(tests, "q_m_kn")[:, None]
    known_kn = _numbers(known, "q_m_kn")
    same_load = _same_as_written(new_kn, known_kn)
    same_details = _agree(tests, known, _DETAILS)
    same_study = _same_names(tests, known, "study")
    same_name = _same_names(tests, known, "specimen")

    known_slip_mm = _numbers(known, "s_m_mm")
    other_slip = abs(_numbers(tests, "s_m_mm")[:, None] - known_slip_mm) > _OTHER_SLIP * known_slip_mm
    repeats_own = same_load & ((same_study & same_name) | (same_details & ~other_slip))

    same_or_rounded = same_load | (_is_rounded_from(new_kn, known_kn) & ~same_study)
    close_load = same_or_rounded | _close(new_kn, known_kn, _CLOSE_LOAD)
    repeats_bundled = (same_name & close_load) | (same_details & same_or_rounded)

    is_bundled = np.isin(_names(known, "study"), [study for study, _ in _bundled_names()]) & ~is_imported(
        known
    )
    return _agree(tests, known, _SIZES) & np.where(is_bundled, repeats_bundled, repeats_own)


def _copies_of_specimens(tests: pd.DataFrame, known: pd.DataFrame, found: Pairs) -> Pairs:
    """Imported copies of bundled single specimens, or of their series' means. Pairs already ``found`` go first.

    A specimen has one copy at most, so that the study's other tests with much the same load still count.
    """
    possible = _in_one_bundled_study(tests, known) & (_numbers(known, "n_averaged") == 1)
    new_kn, known_kn = _numbers(tests, "q_m_kn")[:, None], _numbers(known, "q_m_kn")
    same_name = _same_names(tests, known, "specimen") & _close(new_kn, known_kn, 0.1)
    candidates = possible & (same_name | _close(new_kn, known_kn, _DATABASE_LOAD))
    distance = abs(new_kn / known_kn - 1) + _DATABASE_LOAD * ~_same_concrete(tests, known) - same_name
    copies = _paired_off(np.where(candidates | (found & possible), distance - found, np.inf))

    series = pd.Series(known_kn).groupby([_names(known, "study"), _series(known)])
    is_series_mean = _close(new_kn, series.transform("mean").to_numpy(), _CLOSE_LOAD) & _same_concrete(
        tests, known
    )
    is_named_as_series = _names(tests, "specimen")[:, None] == _series(known)
    uncopied = ~copies.any(axis=0) & ~copies.any(axis=1, keepdims=True)
    return copies | (possible & uncopied & (is_series_mean | is_named_as_series))


def _paired_off(distance: Numbers) -> Pairs:
    """Match rows to columns one to one, making as many pairs as possible and trying the nearest first."""
    column_of_row: dict[int, int] = {}

    def place(column: int, tried: set[int]) -> bool:
        rows = [row for row in distance[:, column].argsort().tolist() if distance[row, column] < np.inf]
        for row in rows:
            if row not in tried:
                tried.add(row)
                if row not in column_of_row or place(column_of_row[row], tried):
                    column_of_row[row] = column
                    return True
        return False

    for column in np.flatnonzero(np.isfinite(distance).any(axis=0)).tolist():
        place(column, set())
    pairs = np.zeros(distance.shape, dtype=bool)
    pairs[list(column_of_row), list(column_of_row.values())] = True
    return pairs


def _in_one_bundled_study(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    """Pairs of an imported and a bundled test of one study, with the same studs and deck."""
    pairs = is_imported(tests)[:, None] & _is_bundled(known) & _same_names(tests, known, "study")
    return pairs & _same_studs_and_deck(tests, known)


def _same_studs_and_deck(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    # The databases of solid slabs do not say how many studs stood in a row.
    count_unknown = np.asarray(is_default(to_design(tests).defaults, "n_r"))[:, None]
    return _agree(tests, known, _DATABASE_SIZES) & (count_unknown | _agree(tests, known, {"n_r": 0.0}))


def _same_concrete(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    """Whether the strengths agree, allowing that a source may have taken cubes for cylinders."""
    as_printed = _close(to_design(tests).f_cm_mpa[:, None], _numbers(known, "f_c_mpa"), _DETAILS["f_cm_mpa"])
    return as_printed | _agree(tests, known, {"f_cm_mpa": _DATABASE_CONCRETE})


def _shared_results(tests: pd.DataFrame, known: pd.DataFrame) -> Pairs:
    """Pairs of like specimens with the same load. The mean of a series of ``tests`` counts as its load too."""
    new_kn, known_kn = _numbers(tests, "q_m_kn"), _numbers(known, "q_m_kn")
    series = pd.Series(new_kn).groupby([_names(tests, "study"), _series(tests)])
    same_load = _same_as_written(new_kn[:, None], known_kn) | _is_rounded_from(new_kn[:, None], known_kn)
    same_load |= _close(series.transform("mean").to_numpy()[:, None], known_kn, _CLOSE_LOAD / 2)
    alike = _same_concrete(tests, known) & _agree(tests, known, _DATABASE_DETAILS)
    return same_load & _same_studs_and_deck(tests, known) & (alike | _same_names(tests, known, "specimen"))


def _study_sharing_results(shared: Pairs, known: pd.DataFrame) -> str | None:
    """The bundled study with which the rows of ``shared`` have more results in common than chance would give."""
    for study in known.study.iloc[np.flatnonzero(shared.any(axis=0))].unique():
        pairs = shared[:, (known.study == study).to_numpy() & _is_bundled(known)]
        count = min(pairs.any(axis=0).sum(), pairs.any(axis=1).sum())
        if count >= max(min(3, pairs.shape[1]), min(pairs.shape) / 2):
            return str(study)
    return None


def _close_loads(tests: pd.DataFrame, known: pd.DataFrame, share: float) -> Pairs:
    return _close(_numbers(tests, "q_m_kn")[:, None], _numbers(known, "q_m_kn"), share)


def _series(tests: pd.DataFrame) -> NDArray[np.str_]:
    """Each specimen's name without the mark of a replicate: S1 for S1-2, S1/2, S1 (2) and S1b."""
    cells = tests["specimen"] if "specimen" in tests else [""] * len(tests)
    return np.array([plain_name(_REPLICATE_MARK.sub("", str(cell))) for cell in cells], dtype=str)


def _is_bundled(tests: pd.DataFrame) -> NDArray[np.bool_]:
    names = zip(_names(tests, "study"), _names(tests, "specimen"), strict=True)
    return np.array([name in _bundled_names() for name in names], dtype=bool) & ~is_imported(tests)


def _same_as_written(first_kn: Numbers, second_kn: Numbers) -> Pairs:
    """Whether two loads can be the same one, rounded differently. 96.2 and 96.3 cannot."""
    rounding_kn = (_last_digit_kn(first_kn) + _last_digit_kn(second_kn)) / 2
    return abs(first_kn - second_kn) < np.maximum(0.999 * rounding_kn, _WRITTEN_PRECISION * second_kn)


def _last_digit_kn(load_kn: Numbers) -> Numbers:
    """The step that each load was rounded to, in kN or in kips. 100 counts as 100.0."""
    steps_kn = [0.1, 0.1 * _KN_PER_KIP, 0.01, 0.01 * _KN_PER_KIP]
    is_multiple = [abs(load_kn / step - np.round(load_kn / step)) < 1e-3 for step in steps_kn]
    return np.select(is_multiple, steps_kn, 0.0)


def _is_rounded_from(copy_kn: Numbers, original_kn: Numbers) -> Pairs:
    """Whether one load is the other rounded to a whole kN, or to a tenth of a kip and converted back."""
    through_kips_kn = np.round(original_kn / _KN_PER_KIP, 1) * _KN_PER_KIP
    return _same_as_written(copy_kn, through_kips_kn.round(1)) | (copy_kn == original_kn.round())


def _agree(tests: pd.DataFrame, known: pd.DataFrame, shares: dict[str, float]) -> Pairs:
    new = to_design(tests)
    old = to_design(known)
    return np.all(
        [_close(getattr(new, name)[:, None], getattr(old, name), share) for name, share in shares.items()],
        axis=0,
    )


def _close(new: Numbers, old: Numbers, share: float) -> Pairs:
    return abs(new - old) <= share * old


def _same_names(tests: pd.DataFrame, known: pd.DataFrame, column: str) -> Pairs:
    names = _names(tests, column)[:, None]
    # "row 3" is what the table reader calls a specimen that has no name.
    is_named = np.array([not re.fullmatch(r"(row\d+)?", name) for name in names[:, 0]], dtype=bool)
    return is_named[:, None] & (names == _names(known, column))


def _names(tests: pd.DataFrame, column: str) -> NDArray[np.str_]:
    cells = tests[column] if column in tests else [None] * len(tests)
    return np.array(["" if pd.isna(cell) else plain_name(cell) for cell in cells], dtype=str)


def _numbers(tests: pd.DataFrame, column: str) -> Numbers:
    if column not in tests:
        return np.full(len(tests), np.nan)
    return pd.to_numeric(tests[column], errors="coerce").to_numpy(dtype=float)


@cache
def _bundled_names() -> frozenset[tuple[str, str]]:
    tests = pd.read_csv(bundled.PUSH_TESTS, usecols=["study", "specimen"])
    return frozenset(zip(_names(tests, "study"), _names(tests, "specimen"), strict=True))
