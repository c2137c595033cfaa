"""``studslip import-tests``."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.failures import say


def import_tests(
    archives: Annotated[
        list[Path], typer.Argument(metavar="ARCHIVE...", help="The zips, or the workbooks from them.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The table to write, such as tests.csv.")],
    maps: Annotated[
        list[str] | None,
        typer.Option(
            "--map",
            metavar="THEIRS=OURS",
            help="Read a column as one of ours: `hp=h_p_mm` by its header, `deck:K=h_p_mm` by its letter, "
            "`deck:K=h_p_mm(in)` with its unit, `deck:K=` not at all.",
        ),
    ] = None,
    force: Annotated[
        bool,
        typer.Option("--force", help="Write the tests although they disagree with the published figures."),
    ] = False,
) -> None:
    """Degtyarev and Hicks's public databases of push-out tests, as a table for `retrain --tests`.

    Download them from Mendeley Data: doi 10.17632/rfrw3z4hs7.2 (`solid_normal`), 10.17632/xtg3w85hdr.1
    (`solid_lightweight`) and 10.17632/nfmhnzbfy9.2 (`deck`).
    """
    from pipelines.databases import run
    from surrogate.tables import write_table

    tests = run.import_tests(archives, maps or [], force, say)
    write_table(tests, output)
    say(f"{output}: {len(tests)} tests from {tests.study.nunique()} studies")
