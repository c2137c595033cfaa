"""The options that say where a result goes, and the body of a command that turns a table into a table."""

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Unpack

import typer

from pipelines.cli.failures import say
from pipelines.cli.groups import OptionGroup
from pipelines.cli.inputs import Source
from pipelines.cli.views import FULL_TITLES, View

if TYPE_CHECKING:
    import pandas as pd

    from surrogate.tables.options import CommandKeywords

_PANEL = "Output"
_ROWS_WORTH_PROGRESS = 100_000


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class Units(StrEnum):
    si = "si"
    us = "us"


@dataclass
class Output(OptionGroup):
    """Where a table goes, and in what form."""

    path: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="Write to a .csv, .tsv, .json, .xlsx, .parquet or .txt file.",
            rich_help_panel=_PANEL,
        ),
    ] = None
    format: Annotated[
        Format | None,
        typer.Option(
            help="Default: by the file's suffix; table on a terminal; else csv.", rich_help_panel=_PANEL
        ),
    ] = None
    units: Annotated[
        Units, typer.Option(help="Results in mm, MPa and kN, or in, ksi and kips.", rich_help_panel=_PANEL)
    ] = Units.si
    full: Annotated[
        bool,
        typer.Option(
            "--full",
            help="Show every column on a terminal, as CSV and JSON do.",
            rich_help_panel=_PANEL,
        ),
    ] = False

    def write(self, frames: "pd.DataFrame | Iterable[pd.DataFrame]", view: View | None = None) -> None:
        """Write one table, whole or in pieces. Nothing appears unless every piece does.

        A terminal gets only the ``view`` of it, unless the user asks for all.
        """
        import pandas as pd

        from pipelines.cli.compact import compact
        from surrogate.atomic import spooled
        from surrogate.tables.writing.display import terminal_width
        from surrogate.tables.writing.writer import output_format, write_table

        pieces = [frames] if isinstance(frames, pd.DataFrame) else frames
        on_stdout = self.path is None or str(self.path) == "-"
        if not (on_stdout and output_format(None, self.format) == "table"):
            write_table(pieces, self.path, format=self.format, units=self.units)
        elif view is None or self.full:
            titled = (piece.rename(columns=FULL_TITLES) for piece in pieces)
            write_table(titled, format="table", units=self.units)
        else:
            with spooled(None) as spool:
                spool.writelines(
                    compact(piece, view, self.units, terminal_width()).encode() for piece in pieces
                )


def run_table(
    source: Source,
    output: Output,
    compute: "Callable[[pd.DataFrame], pd.DataFrame]",
    tests: bool = False,
    view: View | None = None,
    **options: "Unpack[CommandKeywords]",
) -> None:
    """Write each input row followed by its results.

    ``compute`` gets valid rows, with only the columns that we know and indexed by data row from 0, and
    returns a row of results for each. Inputs that it repeats are dropped. ``options`` go to the reader.
    """
    from surrogate.tables.writing.results import with_results

    output.write(_with_progress(with_results(source.chunks(tests, **options), compute)), view)


def _with_progress(frames: "Iterable[pd.DataFrame]") -> "Iterator[pd.DataFrame]":
    rows = 0
    for frame in frames:
        yield frame
        before = rows
        rows = rows + len(frame)
        if rows // _ROWS_WORTH_PROGRESS > before // _ROWS_WORTH_PROGRESS and sys.stderr.isatty():
            say(f"{rows:,} rows done")
