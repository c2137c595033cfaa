"""``studslip design``."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.cli.failures import warn
from pipelines.cli.inputs import Source
from pipelines.cli.model import ModelFolder
from pipelines.cli.outputs import Output
from pipelines.cli.sheets import Code, Sheet
from pipelines.cli.views import Column, Flag, View

if TYPE_CHECKING:
    import pandas as pd

_VIEW = View(
    [
        Column("P_Rd", "ec4_rd_kn"),
        Column("Q_n", "aisc22_qn_kn"),
        Column("Q_Rk", "pred_q_rk_kn"),
        Column("Q_Rd", "pred_q_rd_kn"),
        Column("below P_Rd", "prob_below_ec4_rd", percent=True),
        Column("6 mm slip", "prob_ductile_ec4", percent=True),
    ],
    "Per stud. P_Rd is EN 1994's and Q_n is AISC 360-22's, with f_ck 8 MPa below the mean. Q_Rk and Q_Rd are the"
    " surrogate's research values; they and the chance of a resistance below P_Rd rest on an assumed distribution."
    " The last is the chance that one test reaches 6 mm of slip.",
    [Flag("M", "the model cannot predict this kind of connection", "this model cannot predict")],
)


def design(
    source: Source,
    output: Output,
    issue: Sheet,
    model: ModelFolder = None,
    code: Annotated[Code | None, typer.Option(help="Show only this code on the sheet.")] = None,
    gamma_v: Annotated[float, typer.Option(help="EN 1994's partial factor for the stud.")] = 1.25,
) -> None:
    """Design values: EN 1994's P_Rd and AISC 360-22's Q_n, beside the surrogate's own.

    The surrogate's characteristic and design resistances follow EN 1990 Annex D. They are research values,
    whose tail rests on an assumed distribution, and are left empty where the model has no evidence.
    """
    from surrogate.atomic import write_text
    from surrogate.design import schedules
    from surrogate.design.sheet import SheetOptions, table_sheets
    from surrogate.model.predictor import Predictor

    issue.check_path()
    predictor = Predictor.load(model)
    chunks = source.chunks(**schedules.READING["design"])
    if issue.sheet_out:
        read = list(chunks)
        options = SheetOptions(issue.title_block(), code, gamma_v, research=not issue.no_research)
        write_text(issue.sheet_out, table_sheets(read, predictor, options))
        chunks = iter(read)
    output.write(_warning_of_gaps(schedules.design_table(chunks, predictor, gamma_v)), _VIEW)


def _warning_of_gaps(pieces: "Iterable[pd.DataFrame]") -> "Iterator[pd.DataFrame]":
    gaps = 0
    for piece in pieces:
        gaps += int((piece["pred_q_rd_kn"].isna() & piece["ec4_rd_kn"].notna()).sum())
        yield piece
    if gaps:
        rows = "1 row is" if gaps == 1 else f"{gaps:,} rows are"
        warn(f"{rows} outside what the model covers, with the codes' values alone; the notes say why")
