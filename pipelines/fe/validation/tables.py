"""The solved cases as the tables that the targets are read from and the report shows."""

from collections.abc import Mapping

import pandas as pd

from surrogate.inputs.batch import to_design
from surrogate.rules import ec4, spremic

Solved = Mapping[str, pd.DataFrame]


def shen_by_width(shen: pd.DataFrame) -> pd.DataFrame:
    """Our Q_m, with a row for each width of trough and a column for each of his layouts."""
    decks = shen[shen.slab != "solid"]
    layout = decks.specimen.str.replace(r"SC-\d+", "", regex=True)
    return decks.assign(layout=layout).pivot(index="b_0_mm", columns="layout", values="fe_q_m_kn")


def unfavourable_over_favourable(tests: pd.DataFrame) -> pd.DataFrame:
    """For Rambo-Roddenberry's single studs, by the size of stud, deck and concrete."""
    singles = tests[tests.study.str.startswith("Rambo") & (tests.n_r == 1)]
    loads = singles.pivot_table(["q_m_kn", "fe_q_m_kn"], ["d_mm", "h_p_mm", "f_c_mpa"], "position")
    ratios = loads.xs("U", axis=1, level=1) / loads.xs("F", axis=1, level=1)
    return pd.DataFrame({"tests": ratios["q_m_kn"], "ours": ratios["fe_q_m_kn"]})


def slip_medians(slips: pd.DataFrame) -> pd.DataFrame:
    names = {
        "s_m_mm": "s_m, tests",
        "fe_s_m_mm": "s_m, ours",
        "s_u90_mm": "capacity, tests",
        "fe_s_u90_mm": "capacity, ours",
    }
    return (
        slips.groupby("specimen", sort=False)[list(names)].median().rename(columns=names).rename_axis("class")
    )


def ribs_along(along: pd.DataFrame) -> pd.DataFrame:
    ribs = along.iloc[:-1]
    return pd.DataFrame(
        {
            "b_0/h_p": ribs.b_0_mm / ribs.h_p_mm,
            "ours (kN)": ribs.fe_q_m_kn,
            "over the solid slab": ribs.fe_q_m_kn / along.fe_q_m_kn.iloc[-1],
            "k_l": ec4.k_l(to_design(ribs)),
        }
    )


def group_factors(groups: pd.DataFrame) -> pd.DataFrame:
    loads = groups.pivot(index="d_mm", columns="n_r", values="fe_q_m_kn")
    return pd.DataFrame({"Spremić": pd.Series(spremic.TABLE), "ours": loads[2] / loads[1]}).rename_axis(
        "d (mm)"
    )


def by_restraint(restraints: pd.DataFrame) -> pd.DataFrame:
    """Q_m and the slip capacity, with a row for each connection and a column for each laboratory."""
    names = {
        (0.5, 0.5): "typical",
        (0, 0.5): "free",
        (1, 0.5): "held down",
        (0.5, 0): "brittle",
        (0.5, 1): "tough",
    }
    cells = restraints.assign(
        laboratory=[
            names[pair]
            for pair in zip(restraints.uplift_restraint, restraints.concrete_toughness, strict=True)
        ],
        result=restraints.fe_q_m_kn.map("{:.1f} kN, ".format)
        + restraints.fe_s_u90_mm.map("{:.1f} mm".format),
    )
    table = cells.pivot(index="specimen", columns="laboratory", values="result")
    return table[list(names.values())].rename_axis("connection")
