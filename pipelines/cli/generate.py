"""``studslip generate``."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.dask_options import Cluster
from pipelines.cli.failures import say, warn
from pipelines.cli.inputs import Reading


def generate(
    cluster: Cluster,
    reading: Reading,
    output: Annotated[Path, typer.Option("--output", "-o", help="The campaign's folder.")] = Path("runs/fe"),
    runs: Annotated[int, typer.Option(min=0, max=1_000_000, help="Designs to analyse.")] = 200,
    seed: Annotated[int, typer.Option(min=0, help="Seed of the Sobol' design.")] = 0,
    ordinary_share: Annotated[
        float,
        typer.Option(
            min=0, max=1, help="The share of connections that people build; the rest fill the domain."
        ),
    ] = 0.7,
    deck_runs: Annotated[
        int,
        typer.Option(
            min=0,
            max=1_000_000,
            help="Further designs, nearly all in deck, spread evenly over uplift restraint and toughness.",
        ),
    ] = 0,
    curve_runs: Annotated[
        int,
        typer.Option(
            min=0, max=1_000_000, help="Further ordinary designs, where the load-slip curve is least sure."
        ),
    ] = 0,
    adaptive_share: Annotated[
        float,
        typer.Option(
            min=0, max=0.9, help="The last share of the runs goes where the ensemble is least sure."
        ),
    ] = 0.0,
    tests: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Also analyse each connection in this table.")
    ] = None,
    steps: Annotated[
        int | None,
        typer.Option(min=1000, help="Time steps, if not the default. Gives another solver version."),
    ] = None,
) -> None:
    """An FE training set. Run it again to resume or extend one.

    Exit status 1 means that some runs crashed or lost their worker; the same command tries them again.
    """
    import pandas as pd

    from pipelines.fe import generate as stage
    from surrogate.fe import campaign
    from surrogate.tables import read_table

    table = pd.concat([read_table(path, **reading.keywords()) for path in tests]) if tests else None
    known = stage.generate(
        output,
        runs,
        seed,
        adaptive_share,
        table,
        cluster.scheduler,
        cluster.workers,
        {"steps": steps} if steps else {},
        ordinary_share,
        deck_runs,
        curve_runs,
    )
    finished = known[known.status == campaign.FINISHED]
    unfinished = known[~known.run_id.isin(finished.run_id)]
    say(
        f"{output}: {len(finished)} finished runs, {len(unfinished)} not, with solver {campaign.solver_version(output)}"
    )
    for run in unfinished.head(10).itertuples():
        warn(f"run {run.run_id}: {run.cause}")
    if (unfinished.groupby("run_id").status.max() == campaign.ERROR).any():
        raise typer.Exit(1)
