"""Comparing what was read with what is published about a workbook."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pipelines.databases.catalogue import Database, EquationCheck
from pipelines.databases.columns import Column, advice, not_found
from pipelines.databases.connections import connections, nearest_e_mm
from pipelines.databases.quantities import QUANTITIES, WANTED
from surrogate.evidence.repeats import DECK
from surrogate.inputs.batch import check
from surrogate.inputs.design import STAGGERED
from surrogate.rules import RULES

# 26 tests lack f_cm, and get the median. The equation goes with f_cm^0.1, so an error of 50 % there moves a ratio
# by 4 %, and the mean by 0.003.
_MEAN_WITHIN = 0.005
_COV_WITHIN = 0.004
_ENDS_WITHIN = 0.05
_LOAD_WITHIN_KN = 0.011


class Finding(NamedTuple):
    """The result of one check."""

    agrees: bool
    text: str
    stops: bool = True  # whether a disagreement means that the tests may have been misread


def findings(
    database: Database, zip_sha256: str | None, columns: dict[str, Column], theirs: pd.DataFrame
) -> Iterator[Finding]:
    """Every check of a workbook. ``theirs`` holds all its rows, with those that will be set aside."""
    if zip_sha256:
        # A zip that was packed again has another hash and the same tests.
        same = zip_sha256 == database.zip_sha256
        yield Finding(same, f"the zip's SHA-256 is {'' if same else 'not '}the published one", stops=False)
    yield Finding(len(theirs) == database.tests, f"{len(theirs)} tests (published: {database.tests})")
    if database.load_range_kn:
        loads = (theirs.q_m_kn.min(), theirs.q_m_kn.max())
        yield Finding(
            np.allclose(loads, database.load_range_kn, rtol=0, atol=_LOAD_WITHIN_KN),
            "loads from {:.2f} to {:.2f} kN (published: {:.2f} to {:.2f})".format(
                *loads, *database.load_range_kn
            ),
        )
    lacking = int(theirs.f_c_mpa.isna().sum())
    if lacking or database.tests_without_f_cm:
        yield Finding(
            lacking == database.tests_without_f_cm,
            f"{lacking} tests without f_cm (published: {database.tests_without_f_cm})",
            stops=lacking > database.tests_without_f_cm,
        )
    for name in WANTED[database.name].expected:
        if name not in columns:
            yield Finding(False, not_found(database, name))
    yield from _unusual_columns(database, columns, theirs)
    if database.equation:
        yield from _equation(database.equation, theirs)


def equation_ratios(theirs: pd.DataFrame) -> pd.Series:
    """Test / predicted by ``degtyarev_hicks``, through our inputs, on the rows that its authors scored."""
    scored = theirs[(theirs.n_r <= 2) & ~(theirs.normal_load_ratio > 0.2 + 1e-9)]
    ours = connections(scored, DECK).drop(columns=["concrete_type", "density_kg_m3"])
    design, _ = check(ours.fillna({"f_c_mpa": theirs.f_c_mpa.median()}))
    # We centre a staggered pair in its trough. The authors scored it where it stood.
    s_x_mm = np.where(design.position == STAGGERED, scored.s_x_mm, 0.0)
    design = design._replace(
        e_mm=np.where(s_x_mm > 0, nearest_e_mm(scored) + s_x_mm, design.e_mm),
        offset_mm=np.where(s_x_mm > 0, s_x_mm / 2, design.offset_mm),
        s_y_mm=scored.s_y_mm.fillna(0.0).to_numpy(),
    )
    return (scored.q_m_kn / RULES["degtyarev_hicks"](design).kn).dropna()


def _unusual_columns(
    database: Database, columns: dict[str, Column], theirs: pd.DataFrame
) -> Iterator[Finding]:
    """Columns whose values suggest another quantity or another unit."""
    for name, column in columns.items():
        if QUANTITIES[name].words:
            continue
        low, high = QUANTITIES[name].usual
        median = theirs[name][theirs[name] > 0].median()
        if median < low or median > high:
            yield Finding(
                False,
                f"{column} gives {name} a median of {median:.4g}, not {low:g} to {high:g}: "
                f"{advice(database, name)}, with (UNIT) after it if the unit is the cause",
            )


def _equation(published: EquationCheck, theirs: pd.DataFrame) -> Iterator[Finding]:
    ratios = equation_ratios(theirs)
    yield Finding(
        len(ratios) == published.tests,
        f"{len(ratios)} tests with one or two studs and a normal load up to 0.2 (published: {published.tests})",
    )
    mean, cov, least, most = ratios.mean(), ratios.std() / ratios.mean(), ratios.min(), ratios.max()
    agrees = (
        abs(mean - published.mean) <= _MEAN_WITHIN
        and abs(cov - published.cov) <= _COV_WITHIN
        and np.allclose([least, most], [published.least, published.most], rtol=_ENDS_WITHIN)
    )
    form = "mean {:.3f}, CoV {:.3f}, from {:.2f} to {:.2f}"
    theirs_text = form.format(published.mean, published.cov, published.least, published.most)
    yield Finding(
        bool(agrees),
        f"test / degtyarev_hicks has {form.format(mean, cov, least, most)} (published: {theirs_text})"
        + ("" if agrees else ": a column may not be what it was taken for; see --map"),
    )
