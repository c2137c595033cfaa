"""Each target for the solver, what was measured, and whether that meets it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pipelines.fe.validation import cases, tables
from pipelines.fe.validation.tables import Solved
from surrogate.curves import EC4_DUCTILE_SLIP_MM
from surrogate.fe import campaign


class Check(NamedTuple):
    case: str
    target: str
    measured: str
    met: bool | np.bool_ | None  # None for a figure that is only reported


def checks(solved: Solved, repeats_exactly: bool) -> Iterator[Check]:
    """Compare the solved cases with each of the solver's targets."""
    yield from _solid_slabs(solved)
    yield from shen(solved["shen"])
    yield from _qureshi(solved["qureshi"])
    yield Check("Bonilla, 43 runs", "reported", _mean_and_cov(solved["bonilla"].ratio), None)
    yield from scatter("The 100 tests", solved["tests"].ratio, (0.95, 1.05), 0.18)
    sides = tables.unfavourable_over_favourable(solved["tests"]).mean(skipna=False)
    measured = f"{sides['ours']:.2f} (tests: {sides['tests']:.2f})"
    yield Check(
        "U / F, Rambo-Roddenberry's single studs", "0.74 to 0.88", measured, 0.74 <= sides["ours"] <= 0.88
    )
    yield from _slips(solved["slips"])
    yield from _new_kinds(solved)
    yield _normal_load(solved["typical"].fe_q_m_kn)
    yield from _convergence(solved)
    finished = solved["random"].status == campaign.FINISHED
    yield Check(
        "200 random designs, in brittle concrete",
        "98 % finish",
        f"{finished.sum()} finish",
        finished.mean() >= 0.98,
    )
    same = "identical" if repeats_exactly else "different"
    yield Check("The same input twice", "the same curve", same, repeats_exactly)


def _cov(ratio: pd.Series) -> float:
    # A failed run makes it NaN, so that the target counts as missed.
    return ratio.std(skipna=False) / ratio.mean()


def _mean_and_cov(ratio: pd.Series) -> str:
    return f"mean {ratio.mean():.3f}, CoV {_cov(ratio):.3f}"


def scatter(
    case: str, ratio: pd.Series, mean_range: tuple[float, float], most_cov: float | None
) -> Iterator[Check]:
    low, high = mean_range
    mean = ratio.mean(skipna=False)
    yield Check(case, f"mean {low:.2f} to {high:.2f}", f"mean {mean:.3f}", low <= mean <= high)
    if most_cov:
        yield Check(case, f"CoV ≤ {most_cov:.2f}", f"CoV {_cov(ratio):.3f}", _cov(ratio) <= most_cov)


def _solid_slabs(solved: Solved) -> Iterator[Check]:
    for kind, means in solved["means"].groupby("concrete_type", sort=False):
        yield Check(
            f"Solid slabs, {len(means)} group means, {kind}", "reported", _mean_and_cov(means.ratio), None
        )
    least_mm = solved["ductile"].fe_s_u90_mm.min(skipna=False)
    case = "Solid slabs: d 19 to 25 mm, h_sc ≥ 4.5 d, 30 to 70 MPa"
    yield Check(
        case,
        "slip capacity ≥ 6 mm",
        f"slip capacity at least {least_mm:.1f} mm",
        least_mm >= EC4_DUCTILE_SLIP_MM,
    )
    ratio = solved["decks"].fe_q_m_kn / solved["their solid slabs"].fe_q_m_kn
    stronger = (~(ratio <= 1)).sum()
    measured = f"{stronger} stronger than the solid slab; ratios {ratio.min():.2f} to {ratio.max():.2f}"
    yield Check(
        "100 ordinary decks, in brittle concrete",
        "at most 2 are stronger than their solid slab",
        measured,
        stronger <= 2,
    )


def shen(models: pd.DataFrame) -> Iterator[Check]:
    case = "Shen, 16 models"
    yield from scatter(case, models.ratio, (0.93, 1.07), None)
    within = ((models.ratio - 1).abs() <= 0.15).sum()
    measured = f"{within} within 15 %; ratios {models.ratio.min():.2f} to {models.ratio.max():.2f}"
    yield Check(case, "13 within 15 %", measured, within >= 13)
    # His rig is not known, and his F ≥ C needs a slab that is held down. So that order is only reported.
    ours = tables.shen_by_width(models)
    measured = "; ".join(f"{row.F:.1f}, {row.C:.1f}, {row.Ur:.1f} kN" for row in ours.itertuples())
    yield Check(
        "Shen's F, C and Ur at each width",
        "both F and C above Ur",
        measured,
        (ours[["F", "C"]].min(axis=1) > ours.Ur).all(),
    )


def _qureshi(runs: pd.DataFrame) -> Iterator[Check]:
    yield from scatter(f"Qureshi, {len(runs)} of 288 runs", runs.ratio, (0.92, 1.08), 0.10)
    for position, series in runs[cases.in_thickness_series(runs)].groupby("position"):
        yield _gain(f"Qureshi, one {position} stud, sheet from 0.9 to 2.0 mm", series.sort_values("t_mm"))
    yield _gain(
        "Qureshi, F pairs, from 40 to 400 mm apart", runs[cases.in_spacing_series(runs)].sort_values("s_y_mm")
    )


def _gain(case: str, series: pd.DataFrame) -> Check:
    gain = series[["fe_q_m_kn", "q_m_kn"]].iloc[-1] / series[["fe_q_m_kn", "q_m_kn"]].iloc[0] - 1
    return Check(case, "reported", f"{gain['fe_q_m_kn']:+.0%} (his: {gain['q_m_kn']:+.0%})", None)


def _slips(slips: pd.DataFrame) -> Iterator[Check]:
    medians = tables.slip_medians(slips)
    for name in ("s_m", "capacity"):
        ratio = medians[f"{name}, ours"] / medians[f"{name}, tests"]
        measured = "ours / tests: " + ", ".join(f"{value:.2f}" for value in ratio)
        yield Check(
            f"{len(ratio)} classes of deck test: {name}",
            "within a factor of 1.5",
            measured,
            ratio.between(1 / 1.5, 1.5).all(),
        )


def _new_kinds(solved: Solved) -> Iterator[Check]:
    shares = tables.ribs_along(solved["along"])["over the solid slab"]
    measured = ", ".join(f"{share:.2f}" for share in shares)
    rises = shares.is_monotonic_increasing and shares.max() <= 1
    yield Check(
        "Ever wider ribs along the beam, over the solid slab",
        "rises with b_0/h_p towards the solid slab",
        measured,
        rises,
    )
    factors = tables.group_factors(solved["groups"])
    measured = ", ".join(f"{factor:.2f}" for factor in factors["ours"])
    close = ((factors["ours"] - factors["Spremić"]).abs() <= 0.08).all()
    yield Check("2 x 2 groups at 3 d (Spremić: 1.00, 0.95, 0.86)", "within 0.08", measured, close)


def _normal_load(typical_kn: pd.Series) -> Check:
    gains = [typical_kn[f"{name}, normal load"] / typical_kn[name] - 1 for name in ("F", "F pair")]
    measured = f"{gains[0]:+.1%} and {gains[1]:+.1%} (Qureshi's tests: +40 % and +23 %)"
    return Check("Normal load of 10 %, on one stud and two", "reported", measured, None)


def _convergence(solved: Solved) -> Iterator[Check]:
    for name, what, limit in (
        ("finer", "elements 2/3 the size", 0.05),
        ("slower", "4 times the steps", 0.03),
    ):
        change = solved[name].fe_q_m_kn / solved["typical"].fe_q_m_kn[solved[name].index] - 1
        listed = ", ".join(f"{case} {share:+.1%}" for case, share in change.items())
        yield Check(f"Change in Q_m with {what}", f"under {limit:.0%}", listed, (change.abs() < limit).all())
