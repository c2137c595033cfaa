"""``studslip rules``."""

from enum import StrEnum
from typing import Annotated

import typer

from pipelines.cli.inputs import Source
from pipelines.cli.outputs import Output, run_table
from pipelines.cli.views import Column, View


class Basis(StrEnum):
    mean = "mean"
    characteristic = "characteristic"
    design = "design"


BasisOption = Annotated[
    Basis,
    typer.Option(help="Mean strengths; f_ck = f_cm - 8 MPa with the code's caps on f_u; or that over 1.25."),
]


_COLUMNS = [
    Column("k_t", "k_t"),
    Column("k_l", "k_l"),
    Column("EN 1994", "ec4_kn", starred_by="ec4 outside"),
    Column("AISC 360-22", "aisc22_kn", starred_by="aisc22 outside"),
    Column("β·k_t", "beta_kn", starred_by="beta outside"),
    Column("Annex G", "ec4_annex_g_kn", starred_by="ec4_annex_g outside"),
]
_LEGENDS = {
    Basis.mean: "Per stud, on mean strengths: none is a design value.",
    Basis.characteristic: "Per stud, on characteristic strengths: EN 1994's P_Rk and AISC's Q_n.",
    Basis.design: "Per stud, over γ_V = 1.25: EN 1994's P_Rd. For AISC's own Q_n give --basis characteristic.",
}


def rules(source: Source, output: Output, basis: BasisOption = Basis.mean) -> None:
    """Resistance by EN 1994, AISC and the published design rules.

    A rule that does not apply is empty. The notes say why, and which rules are outside their range.
    """
    from surrogate.inputs.words import word
    from surrogate.rules.table import rule_columns

    # Not passed to the reader as a column, which would refuse a pair too wide for its trough. This command gives
    # such a row a note instead.
    ribs = word(source.given.pop("ribs", None), "ribs") or "across"
    run_table(
        source,
        output,
        lambda frame: rule_columns(frame, basis.value, ribs),
        view=View(_COLUMNS, f"{_LEGENDS[basis]} More rules are computed than fit here."),
        specified=basis != Basis.mean,
        settled=["ribs"] if ribs == "along" else [],
    )
