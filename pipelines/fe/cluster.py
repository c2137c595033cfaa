"""Running FE analyses on Dask, and recording each in a campaign as it comes back."""

import logging
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from distributed import Client, Future, LocalCluster, as_completed
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

from surrogate.errors import InputError
from surrogate.fe import campaign
from surrogate.fe.analysis import AnalysisError, analyse
from surrogate.fe.settings import Resolution, Settings
from surrogate.inputs.batch import to_connections
from surrogate.inputs.connection import Connection

_CONNECT_SECONDS = 15
_REPORTS_IN_A_LOG = 20


class Job(NamedTuple):
    connection: Connection
    origin: str  # why it is in the campaign


def jobs_of(connections: pd.DataFrame, origin: str) -> list[Job]:
    """An FE job for each row. ``origin`` records why the runs are in the campaign."""
    return [Job(connection, origin) for connection in to_connections(connections)]


@contextmanager
def connect(scheduler: str | None = None, workers: int | None = None) -> Iterator[Client]:
    """A client of the given scheduler, or of a local cluster on loopback with one process per core."""
    if scheduler:
        try:
            client = Client(scheduler, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from error
        with client:
            yield client
        return
    options: dict[str, object] = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "silence_logs": logging.CRITICAL,
    }
    # Dask opens its status pages even without a dashboard, by default on a fixed port.
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with (
        LocalCluster(n_workers=workers or cores, threads_per_worker=1, **options) as local,
        Client(local) as client,
    ):
        yield client


def run_one(inputs: dict[str, object], resolution: Resolution) -> dict[str, object]:
    """Analyse one connection on a worker, and return the campaign's record of the run.

    It needs no file. It uses the worker's own constants, so a worker with another solver version is noticed.
    """
    settings = Settings(**resolution)
    try:
        result = analyse(Connection(**inputs).design, settings)
    except AnalysisError as error:
        return {"solver_version": settings.version, "status": campaign.FAILED, "cause": str(error)}
    outcome = {"solver_version": settings.version, "status": campaign.FINISHED}
    return outcome | result.summary() | {"load_kn": result.history.load_kn.tolist()}


def submit_run(
    client: Client, inputs: Mapping[str, object], resolution: Resolution, priority: int = 0
) -> Future:
    """Send ``run_one`` to a worker."""

    # The scheduler unpickles every task. A nested function travels by value, so only workers need studslip.
    # Its annotations travel too, so ours is quoted.
    def fe_run(inputs: dict[str, object], resolution: "Resolution") -> dict[str, object]:
        from pipelines.fe.cluster import run_one

        return run_one(inputs, resolution)

    return client.submit(fe_run, dict(inputs), resolution, pure=False, priority=priority)


def run_missing(client: Client, folder: Path, jobs: Iterable[Job], resolution: Resolution) -> None:
    """Analyse those of ``jobs`` that the campaign, which must be open for writing, lacks."""
    version = Settings(**resolution).version
    runs = campaign.read_runs(folder)
    settled = set(runs.run_id[runs.status != campaign.ERROR])
    missing = {key: job for job in jobs if (key := campaign.run_id(job.connection)) not in settled}
    if not missing:
        return
    futures = {
        submit_run(client, job.connection.model_dump(), resolution, priority=-place): key
        for place, (key, job) in enumerate(missing.items())
    }
    console = Console(stderr=True)
    if not client.nthreads():
        console.print(
            f"Waiting for workers: the scheduler at {client.scheduler.address} has none yet.",
            markup=False,
            soft_wrap=True,
        )
    total = len(futures)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console) as progress:
        bar = progress.add_task("FE runs", total=total)
        for done, future in enumerate(as_completed(list(futures)), start=1):
            key = futures.pop(future)
            try:
                outcome = future.result()
            except ModuleNotFoundError as error:
                raise InputError(
                    f"a worker cannot run the solver ({error}): install studslip with the extra fe on every worker"
                ) from error
            except Exception as error:  # any error on the worker is recorded as a crashed run
                if client.status != "running":
                    raise InputError("the cluster went away; run the same command to resume") from error
                outcome = {"solver_version": version, "status": campaign.ERROR, "cause": repr(error)[:500]}
            if outcome["solver_version"] != version:
                raise InputError(
                    f"a worker has solver {outcome['solver_version']}, but this is {version}: "
                    "install the same studslip on every worker"
                )
            labels = {"run_id": key, "kind": "our_fe", "origin": missing[key].origin}
            campaign.add_run(folder, labels | missing[key].connection.model_dump() | outcome)
            # Release the result, or Dask would compute it again if its worker died.
            future.release()
            progress.advance(bar)
            if (
                not console.is_terminal
                and total > _REPORTS_IN_A_LOG
                and done % (total // _REPORTS_IN_A_LOG) == 0
            ):
                console.print(f"{done} of {total} FE runs")
