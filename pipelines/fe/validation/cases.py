"""Which cases are run, and running them."""

from collections.abc import Mapping
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from distributed import Client

from pipelines.fe.cluster import jobs_of, run_missing
from surrogate import bundled
from surrogate.evidence import summaries
from surrogate.fe import campaign
from surrogate.fe.settings import Resolution, Settings
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.inputs.sampling import in_solid_slab, ordinary_connections, sample_connections
from surrogate.rules import spremic
from surrogate.tables import read_tests

Inputs = Mapping[str, float | str]

_QURESHI_DRAWN = 54
_RANDOM_DESIGNS = 200
_ORDINARY_DECKS = 100
_STUD: Inputs = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 28, "f_u_mpa": 500}
_DECK: Inputs = {**_STUD, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9, "slab_depth_mm": 140}
_PAIR: Inputs = {**_DECK, "n_r": 2, "position": "F"}
TYPICAL: dict[str, Inputs] = {
    "solid": {**_STUD, "f_c_mpa": 38},
    **{position: {**_DECK, "position": position} for position in "FCU"},
    "F pair": _PAIR,
    "F, normal load": {**_DECK, "position": "F", "normal_load_ratio": 0.1},
    "F pair, normal load": {**_PAIR, "normal_load_ratio": 0.1},
}
CONVERGED_ON = ("solid", "F", "U", "F pair")
_LABORATORIES = ((0.5, 0.5), (0, 0.5), (1, 0.5), (0.5, 0), (0.5, 1))  # restraint and toughness
RESOLUTIONS: dict[str, Resolution] = {
    "finer": {"refinement": 1.5},
    "slower": {"steps": 4 * Settings.steps},
}


def in_thickness_series(qureshi: pd.DataFrame) -> pd.Series:
    return (qureshi.f_c_mpa == 28) & (qureshi.n_r == 1) & qureshi.position.isin(["F", "U"])


def in_spacing_series(qureshi: pd.DataFrame) -> pd.Series:
    return (qureshi.f_c_mpa == 28) & (qureshi.n_r == 2) & (qureshi.position == "F") & (qureshi.t_mm == 0.9)


def all_cases() -> dict[str, pd.DataFrame]:
    published = read_tests(bundled.PUBLISHED_FE)
    qureshi = published[published.study.str.startswith("Qureshi")]
    drawn = np.random.default_rng(0).permutation(len(qureshi)) < _QURESHI_DRAWN
    decks = ordinary_connections(2 * _ORDINARY_DECKS, seed=0).query("slab != 'solid'").head(_ORDINARY_DECKS)
    # Brittle concrete is the harder test of the solver's stability.
    decks = decks.assign(concrete_toughness=0)
    return {
        "shen": published[published.study.str.startswith("Shen")],
        "qureshi": qureshi[drawn | in_thickness_series(qureshi) | in_spacing_series(qureshi)],
        "bonilla": published[published.study.str.startswith("Bonilla")],
        "tests": read_tests(bundled.PUSH_TESTS),
        "means": summaries.solid_group_means(),
        "slips": pd.concat([summaries.slip_classes(), summaries.slip_medians()], ignore_index=True),
        "typical": pd.DataFrame(list(TYPICAL.values()), index=list(TYPICAL)),
        "ductile": _ductile_solid_slabs(),
        "along": _ribs_along(),
        "groups": _groups(),
        "restraint": _restraints(),
        "decks": decks,
        "their solid slabs": in_solid_slab(decks),
        "random": sample_connections(_RANDOM_DESIGNS, seed=0).assign(concrete_toughness=0),
    }


def _ductile_solid_slabs() -> pd.DataFrame:
    """The corners and the middle of the range in which a stud in a solid slab must be ductile."""
    return pd.DataFrame(
        {"d_mm": d_mm, "h_sc_mm": height * d_mm, "f_c_mpa": f_c_mpa}
        for d_mm, height, f_c_mpa in product((19, 22, 25), (4.5, 6), (30, 45, 70))
    )


def _ribs_along() -> pd.DataFrame:
    """Ever wider ribs, and last the solid slab."""
    ribs = [{**_DECK, "ribs": "along", "b_0_mm": b_0_mm} for b_0_mm in (45, 60, 90, 120, 180)]
    return pd.DataFrame([*ribs, {**_STUD, "slab_depth_mm": 140}])


def _groups() -> pd.DataFrame:
    """Spremić's 2 x 2 groups in his C35/45 slab, then one of each stud alone."""
    slab = {"h_sc_mm": spremic.TABLE_H_SC_MM, "f_c_mpa": 43, "slab_depth_mm": 160}
    alone = pd.DataFrame({"d_mm": d_mm, "n_r": 1, **slab} for d_mm in spremic.TABLE)
    groups = alone.assign(n_r=2, s_y_mm=3 * alone.d_mm, s_long_mm=3 * alone.d_mm)
    return pd.concat([groups, alone], ignore_index=True)


def _restraints() -> pd.DataFrame:
    return pd.DataFrame(
        {**TYPICAL[name], "specimen": name, "uplift_restraint": restraint, "concrete_toughness": toughness}
        for name, (restraint, toughness) in product(CONVERGED_ON, _LABORATORIES)
    )


def solve(
    client: Client, work: Path, cases: pd.DataFrame, resolution: Resolution, reuse: Path | None = None
) -> pd.DataFrame:
    """Run the cases that are not yet stored. Returns each with our result and any ``ratio``, published over ours."""
    version = Settings(**resolution).version
    folder = work / version.replace("+", "-")
    jobs = jobs_of(cases, "validation")
    wanted = [campaign.run_id(job.connection) for job in jobs]
    reusable = campaign.read_runs(reuse) if reuse and campaign.solver_version(reuse) == version else None
    at_hand = set() if reusable is None else set(reusable.run_id[reusable.status != campaign.ERROR])
    with campaign.writing(folder, version):
        run_missing(
            client,
            folder,
            [job for job, key in zip(jobs, wanted, strict=True) if key not in at_hand],
            resolution,
        )
    runs = pd.concat(
        [table for table in (reusable, campaign.read_runs(folder)) if table is not None and len(table)]
    )
    results = (
        runs.sort_values("status").groupby("run_id").last().drop(columns=list(INPUT_COLUMNS)).loc[wanted]
    )
    table = cases.join(results.rename(columns={"failure": "fe_failure"}).set_axis(cases.index))
    return table.assign(ratio=table.q_m_kn / table.fe_q_m_kn) if "q_m_kn" in table else table
