"""``studslip rules``."""

from enum import StrEnum
from typing import Annotated

import typer

from pipelines.cli.inputs import Source
from pipelines.cli.outputs import Output, run_table


class Basis(StrEnum):
    mean = "mean"
    characteristic = "characteristic"
    design = "design"


BasisOption = Annotated[
    Basis,
    typer.Option(help="Mean strengths; f_ck = f_cm - 8 MPa with the code's caps on f_u; or that over 1.25."),
]


def rules(source: Source, output: Output, basis: BasisOption = Basis.mean) -> None:
    """Resistance by EN 1994, AISC and the published design rules.

    A rule that does not apply is empty. The notes say why, and which rules are outside their range.
    """
    from surrogate.rules.table import rule_columns
    from surrogate.tables.cells import word

    # Not read as a column: that would refuse a pair too wide for its trough, which this command has taken.
    ribs = word(source.given.pop("ribs", None), "ribs") or "across"
    run_table(
        source, output, lambda frame: rule_columns(frame, basis.value, ribs), specified=basis != Basis.mean
    )
