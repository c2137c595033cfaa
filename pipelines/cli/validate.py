"""``studslip validate``."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.dask_options import Cluster


def validate(
    cluster: Cluster,
    output: Annotated[Path, typer.Option("--output", "-o", help="Folder for the tables and plots.")] = Path(
        "runs/validation"
    ),
    work: Annotated[Path, typer.Option(help="Folder for the runs, from which it resumes.")] = Path(
        "runs/validation-fe"
    ),
    reuse: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Take matching runs of this solver version from a campaign."),
    ] = None,
) -> None:
    """The solver against the published FE results and tests: about 750 runs."""
    from pipelines.fe.validation import run

    for check in run.validate(output, work, reuse, cluster.scheduler, cluster.workers).itertuples():
        verdict = {"yes": "met", "no": "MISSED"}.get(str(check.met), "")
        typer.echo(f"{verdict:6} {check.case}: {check.target}: {check.measured}")
    typer.echo(f"Tables and plots: {output / 'README.md'}")
