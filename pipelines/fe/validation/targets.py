"""Each target for the solver, what was measured, and whether that meets it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from pipelines.fe.validation import cases
from surrogate.curves import FE_SLIP_MM
from surrogate.fe import campaign

Solved = Mapping[str, pd.DataFrame]


class Check(NamedTuple):
    case: str
    target: str
    measured: str
    met: bool | np.bool_


def checks(solved: Solved, repeats_exactly: bool) -> Iterator[Check]:
    yield from _shen(solved["shen"])
    qureshi, tests = solved["qureshi"], solved["tests"]
    yield from _scatter(f"Qureshi, {len(qureshi)} of 288 runs", qureshi.ratio, 0.10, (0.92, 1.08))
    for position, series in qureshi[cases.in_thickness_series(qureshi)].groupby("position"):
        yield _rising(
            f"Qureshi, one {position} stud", "rises with the sheet, 0.9 to 2.0 mm", series.sort_values("t_mm")
        )
    spaced = qureshi[cases.in_spacing_series(qureshi)].sort_values("s_y_mm")
    yield _rising("Qureshi, F pairs", "rises with the spacing, 40 to 400 mm", spaced)
    yield from _scatter("Bonilla, 43 runs", solved["bonilla"].ratio, 0.10, (0.90, 1.10))
    yield from _scatter(
        "69 tests with an Abaqus result", tests.ratio[tests.published_fe_kn.notna()], 0.13, (0.93, 1.07)
    )
    yield from _scatter("All 100 tests", tests.ratio, 0.18, None)
    trend = stats.linregress(np.log(tests.d_mm), np.log(tests.ratio))
    slope = f"slope of ln ratio on ln d: {trend.slope:+.2f} ± {trend.stderr:.2f}"
    yield Check("All 100 tests", "no trend with diameter", slope, abs(trend.slope) < 2 * trend.stderr)
    yield from _typical(solved["typical"])
    for name, what, limit in (
        ("finer", "elements 2/3 the size", 0.05),
        ("slower", "4 times the steps", 0.03),
    ):
        change = solved[name].fe_q_m_kn / solved["typical"].fe_q_m_kn[solved[name].index] - 1
        listed = ", ".join(f"{case} {share:+.1%}" for case, share in change.items())
        yield Check(
            "Convergence", f"Q_m moves under {limit:.0%} with {what}", listed, (change.abs() < limit).all()
        )
    finished = solved["random"].status == campaign.FINISHED
    yield Check(
        "Robustness", "98 % of 200 random designs finish", f"{finished.sum()} finish", finished.mean() >= 0.98
    )
    same = "identical" if repeats_exactly else "different"
    yield Check("Robustness", "the same input gives the same curve", same, repeats_exactly)


def _scatter(
    case: str, ratio: pd.Series, most_cov: float, mean_range: tuple[float, float] | None
) -> Iterator[Check]:
    # A case without a result makes both NaN, which meets nothing.
    mean, cov = ratio.mean(skipna=False), ratio.std(skipna=False) / ratio.mean()
    if mean_range:
        low, high = mean_range
        yield Check(case, f"mean {low:.2f} to {high:.2f}", f"{mean:.3f}", low <= mean <= high)
    measured = f"{cov:.3f}" if mean_range else f"{cov:.3f} (mean {mean:.3f})"
    yield Check(case, f"CoV ≤ {most_cov:.2f}", measured, cov <= most_cov)


def _rising(case: str, target: str, series: pd.DataFrame) -> Check:
    ours, theirs = (series[name].iloc[-1] / series[name].iloc[0] - 1 for name in ("fe_q_m_kn", "q_m_kn"))
    dip = (1 - series.fe_q_m_kn / series.fe_q_m_kn.cummax()).max()
    return Check(
        case, target, f"{ours:+.0%} (his: {theirs:+.0%}), largest dip {dip:.1%}", ours > 0 and dip < 0.03
    )


def _shen(shen: pd.DataFrame) -> Iterator[Check]:
    case, within = "Shen, 16 models", (shen.ratio - 1).abs() <= 0.15
    spread = f"{within.sum()} are; ratios {shen.ratio.min():.2f} to {shen.ratio.max():.2f}"
    yield Check(case, "each within 15 %", spread, within.all())
    yield from _scatter(case, shen.ratio, 0.08, None)
    decks = shen[shen.slab != "solid"]
    layout = decks.specimen.str.replace(r"SC-\d+", "", regex=True)
    table = decks.assign(layout=layout).pivot(index="b_0_mm", columns="layout", values="fe_q_m_kn")
    wider = (table.diff().dropna() > 0).to_numpy()
    yield Check(case, "wider troughs stronger", f"in {wider.sum()} of {wider.size} steps", wider.all())
    weakest = table.idxmin(axis=1)
    yield Check(case, "Ur weakest at each width", ", ".join(map(str, weakest)), (weakest == "Ur").all())


def _typical(typical: pd.DataFrame) -> Iterator[Check]:
    solid, favourable, unfavourable = (
        typical.iloc[list(typical.index).index(name)] for name in ("solid", "F", "U")
    )
    held = np.interp(6, FE_SLIP_MM, solid.load_kn) / solid.fe_q_m_kn
    measured = f"{held:.2f} Q_m at 6 mm; 0.9 Q_m at {solid.fe_s_u90_mm:.1f} mm"
    yield Check("Curves", "a solid slab holds 0.9 Q_m to 6 mm", measured, held >= 0.9)
    measured = f"peak at {favourable.fe_s_m_mm:.1f} mm; 0.8 Q_m at {favourable.fe_s_u_mm:.1f} mm"
    yield Check(
        "Curves",
        "F peaks before 4 mm and softens",
        measured,
        favourable.fe_s_m_mm < 4 and favourable.fe_s_u_reached,
    )
    later = unfavourable.fe_s_m_mm >= 2 * favourable.fe_s_m_mm
    yield Check(
        "Curves", "U peaks at twice F's slip or later", f"peak at {unfavourable.fe_s_m_mm:.1f} mm", later
    )
    one, two = (
        typical.fe_q_m_kn[f"{name}, normal load"] / typical.fe_q_m_kn[name] - 1 for name in ("F", "F pair")
    )
    target = "raises Q_m, more for one stud than two (tests: 40 % and 23 %)"
    yield Check("Normal load of 10 %", target, f"{one:+.1%} and {two:+.1%}", one > two > 0)
