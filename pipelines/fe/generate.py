"""The stage behind ``studslip generate``: a design of connections becomes a campaign of FE runs."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from pipelines.fe.cluster import Job, connect, jobs_of, run_missing
from surrogate.fe import campaign
from surrogate.fe.settings import Resolution, Settings
from surrogate.inputs.sampling import laboratory_connections, ordinary_connections, sample_connections

_CANDIDATES = 8192
_ADAPTIVE_ROUND = 120
_CURVE_ROUND = 250
_CURVE_CANDIDATES = 2048


def generate(
    folder: Path,
    runs: int,
    seed: int = 0,
    adaptive_share: float = 0.0,
    tests: pd.DataFrame | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    resolution: Resolution | None = None,
    ordinary_share: float = 0.7,
    deck_runs: int = 0,
    curve_runs: int = 0,
) -> pd.DataFrame:
    """Run the FE analyses that the campaign in ``folder`` still lacks, and return all its runs.

    A complete campaign has ``runs`` sampled connections, and the configuration of each test.
    """
    resolution = resolution or {}
    adaptive_runs = round(runs * adaptive_share)
    if adaptive_runs or curve_runs:
        # Imported now, so that a missing extra shows before the long part.
        from surrogate.learn.emulator import adaptive
    with campaign.writing(folder, Settings(**resolution).version), connect(scheduler, workers) as client:
        if tests is not None:
            run_missing(client, folder, jobs_of(tests, "test_configuration"), resolution)
        designs = _space_filling(runs - adaptive_runs, ordinary_share, seed)
        run_missing(client, folder, _not_yet_run_brittle(designs, folder), resolution)
        in_deck = jobs_of(laboratory_connections(deck_runs, seed), f"laboratory_seed_{seed}")
        run_missing(client, folder, in_deck, resolution)
        origin = f"adaptive_seed_{seed}"
        for finished, count, fresh_seed in _rounds(folder, origin, adaptive_runs, _ADAPTIVE_ROUND):
            candidates = sample_connections(_CANDIDATES, seed + fresh_seed)
            chosen = adaptive.least_certain(finished, candidates, count, seed)
            run_missing(client, folder, jobs_of(chosen, origin), resolution)
        origin = f"adaptive_curve_seed_{seed}"
        for finished, count, fresh_seed in _rounds(folder, origin, curve_runs, _CURVE_ROUND):
            candidates = _curve_candidates(seed + fresh_seed)
            chosen = adaptive.least_certain_curves(finished, candidates, count, seed)
            run_missing(client, folder, jobs_of(chosen, origin), resolution)
        return campaign.read_runs(folder)


def _rounds(folder: Path, origin: str, total: int, most: int) -> Iterator[tuple[pd.DataFrame, int, int]]:
    """Yield until the campaign has ``total`` runs of this ``origin``.

    Each round gives the finished runs, how many to add, and a number that no earlier round had, for a seed.
    """
    while total:
        known = campaign.read_runs(folder)
        wanted = total - known.run_id[known.origin == origin].nunique()
        if wanted <= 0:
            return
        yield known[known.status == campaign.FINISHED], min(wanted, most), len(known)


def _curve_candidates(seed: int) -> pd.DataFrame:
    """Ordinary connections, of which two in three are brittle: the curve is hardest to learn there."""
    candidates = ordinary_connections(_CURVE_CANDIDATES, seed)
    return candidates.assign(
        concrete_toughness=(3 * candidates.concrete_toughness - 2).clip(lower=0).round(3)
    )


def _not_yet_run_brittle(jobs: list[Job], folder: Path) -> list[Job]:
    """Leave out the connections that an older campaign ran before toughness was an input.

    Such a campaign then resumes without running them again.
    """
    runs = campaign.read_runs(folder)
    settled = set(runs.run_id[runs.status != campaign.ERROR])
    brittle = {"concrete_toughness": 0}
    return [job for job in jobs if campaign.run_id(job.connection.model_copy(update=brittle)) not in settled]


def _space_filling(count: int, ordinary_share: float, seed: int) -> list[Job]:
    """Interleave the whole-domain and the ordinary samples, so that a campaign cut short has both in proportion."""
    ordinary = round(count * ordinary_share)
    designs = [
        jobs_of(ordinary_connections(ordinary, seed), f"ordinary_seed_{seed}"),
        jobs_of(sample_connections(count - ordinary, seed), f"sobol_seed_{seed}"),
    ]
    placed = [(place / len(jobs), job) for jobs in designs for place, job in enumerate(jobs)]
    return [job for _, job in sorted(placed, key=lambda pair: pair[0])]
