"""The stage behind ``studslip generate``: a design of connections becomes a campaign of FE runs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pipelines.fe.cluster import connect, run_missing
from surrogate.fe import campaign
from surrogate.fe.settings import Settings
from surrogate.inputs.batch import to_connections
from surrogate.inputs.sampling import sample_connections

_CANDIDATES = 8192
_ADAPTIVE_ROUND = 120


def generate(
    folder: Path,
    runs: int,
    seed: int = 0,
    adaptive_share: float = 0.0,
    tests: pd.DataFrame | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    resolution: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Run what ``folder`` lacks of ``runs`` designs and of the tests' configurations. Returns all its runs."""
    resolution, adaptive = resolution or {}, round(runs * adaptive_share)
    if adaptive:
        # Imported now, so that a missing extra shows before the long part.
        from surrogate.learn.emulator.adaptive import least_certain
    with campaign.writing(folder, Settings(**resolution).version), connect(scheduler, workers) as client:
        if tests is not None:
            run_missing(client, folder, to_connections(tests), "test_configuration", resolution)
        space_filling = sample_connections(runs - adaptive, seed)
        run_missing(client, folder, to_connections(space_filling), f"sobol_seed_{seed}", resolution)
        while adaptive:
            known = campaign.read_runs(folder)
            wanted = adaptive - known.run_id[known.origin == f"adaptive_seed_{seed}"].nunique()
            if wanted <= 0:
                break
            candidates = sample_connections(_CANDIDATES, seed + len(known))
            finished = known[known.status == campaign.FINISHED]
            chosen = least_certain(finished, candidates, min(wanted, _ADAPTIVE_ROUND), seed)
            run_missing(client, folder, to_connections(chosen), f"adaptive_seed_{seed}", resolution)
        return campaign.read_runs(folder)
