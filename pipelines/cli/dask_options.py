"""The options of the commands that run many FE analyses."""

from dataclasses import dataclass
from typing import Annotated

import typer

from pipelines.cli.groups import OptionGroup


@dataclass
class Cluster(OptionGroup):
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="An existing Dask scheduler. Default: a local cluster."),
    ] = None
    workers: Annotated[int | None, typer.Option(min=1, help="Local processes. Default: one per core.")] = None
