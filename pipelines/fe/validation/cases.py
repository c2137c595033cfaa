"""Which cases are run, and running them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from distributed import Client

from pipelines.fe.cluster import run_missing
from surrogate import bundled
from surrogate.fe import campaign
from surrogate.fe.settings import Settings
from surrogate.inputs.batch import to_connections
from surrogate.inputs.connection import INPUT_COLUMNS
from surrogate.inputs.sampling import sample_connections
from surrogate.tables import read_tests

_QURESHI_DRAWN = 54
_RANDOM_DESIGNS = 200
_STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 28, "f_u_mpa": 500}
_DECK = _STUD | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9, "slab_depth_mm": 140}
_PAIR = _DECK | {"n_r": 2, "position": "F"}
TYPICAL: dict[str, dict[str, Any]] = {
    "solid": _STUD | {"f_c_mpa": 38},
    **{position: _DECK | {"position": position} for position in "FCU"},
    "F pair": _PAIR,
    "F, normal load": _DECK | {"position": "F", "normal_load_ratio": 0.1},
    "F pair, normal load": _PAIR | {"normal_load_ratio": 0.1},
}
CONVERGED_ON = ("solid", "F", "U", "F pair")
RESOLUTIONS: dict[str, dict[str, Any]] = {
    "finer": {"refinement": 1.5},
    "slower": {"steps": 4 * Settings.steps},
}


def in_thickness_series(qureshi: pd.DataFrame) -> pd.Series:
    return (qureshi.f_c_mpa == 28) & (qureshi.n_r == 1) & qureshi.position.isin(["F", "U"])


def in_spacing_series(qureshi: pd.DataFrame) -> pd.Series:
    return (qureshi.f_c_mpa == 28) & (qureshi.n_r == 2) & (qureshi.position == "F") & (qureshi.t_mm == 0.9)


def all_cases() -> dict[str, pd.DataFrame]:
    published = read_tests(bundled.PUBLISHED_FE)
    shen, qureshi, bonilla = (
        published[published.study.str.startswith(name)] for name in ("Shen", "Qureshi", "Bonilla")
    )
    drawn = np.random.default_rng(0).permutation(len(qureshi)) < _QURESHI_DRAWN
    return {
        "shen": shen,
        "qureshi": qureshi[drawn | in_thickness_series(qureshi) | in_spacing_series(qureshi)],
        "bonilla": bonilla,
        "tests": read_tests(bundled.PUSH_TESTS),
        "typical": pd.DataFrame(TYPICAL.values(), index=list(TYPICAL)),
        "random": sample_connections(_RANDOM_DESIGNS, seed=0),
    }


def solve(
    client: Client, work: Path, cases: pd.DataFrame, resolution: Mapping[str, Any], reuse: Path | None = None
) -> pd.DataFrame:
    """``cases`` with our result beside each, and ``ratio``, published over ours, where there is one."""
    version, connections = Settings(**resolution).version, to_connections(cases)
    folder, wanted = work / version.replace("+", "-"), [campaign.run_id(c) for c in connections]
    reusable = campaign.read_runs(reuse) if reuse and campaign.solver_version(reuse) == version else None
    at_hand = set() if reusable is None else set(reusable.run_id[reusable.status != campaign.ERROR])
    with campaign.writing(folder, version):
        to_run = [c for c, key in zip(connections, wanted, strict=True) if key not in at_hand]
        run_missing(client, folder, to_run, "validation", resolution)
    runs = pd.concat(
        [table for table in (reusable, campaign.read_runs(folder)) if table is not None and len(table)]
    )
    results = (
        runs.sort_values("status").groupby("run_id").last().drop(columns=list(INPUT_COLUMNS)).loc[wanted]
    )
    table = cases.join(results.rename(columns={"failure": "fe_failure"}).set_axis(cases.index))
    return table.assign(ratio=table.q_m_kn / table.fe_q_m_kn) if "q_m_kn" in table else table
