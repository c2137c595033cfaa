"""``studslip design``."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.cli.failures import warn
from pipelines.cli.inputs import Source
from pipelines.cli.model import ModelFolder
from pipelines.cli.outputs import Output
from pipelines.cli.views import Column, Flag, View
from surrogate.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_VIEW = View(
    [
        Column("P_Rd", "ec4_rd_kn"),
        Column("Q_n", "aisc22_qn_kn"),
        Column("Q_Rk", "pred_q_rk_kn"),
        Column("Q_Rd", "pred_q_rd_kn"),
        Column("below P_Rd", "prob_below_ec4_rd", percent=True),
        Column("ductile", "prob_ductile_ec4", percent=True),
    ],
    "Per stud. P_Rd is EN 1994's and Q_n is AISC 360-22's, with f_ck 8 MPa below the mean. Q_Rk and Q_Rd are the"
    " surrogate's research values; they and the chance of a resistance below P_Rd rest on an assumed distribution."
    " Ductile is the chance of EN 1994's 6 mm of slip.",
    [Flag("M", "the model cannot predict this kind of connection", "this model cannot predict")],
)


def design(
    source: Source,
    output: Output,
    model: ModelFolder = None,
    sheet_out: Annotated[
        Path | None,
        typer.Option(help="Write a calculation sheet to an .html file: a page for each connection."),
    ] = None,
) -> None:
    """Design values: EN 1994's P_Rd and AISC 360-22's Q_n, beside the surrogate's own.

    The surrogate's characteristic and design resistances follow EN 1990 Annex D. They are research values,
    whose tail rests on an assumed distribution, and are left empty where the model has no evidence.
    """
    from surrogate.atomic import write_text
    from surrogate.design import schedules
    from surrogate.design.sheet import table_sheets
    from surrogate.model.predictor import Predictor

    if sheet_out and sheet_out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{sheet_out}: a sheet's name must end in .html; a browser prints it to PDF")
    predictor = Predictor.load(model)
    chunks = source.chunks(**schedules.READING["design"])
    if sheet_out:
        read = list(chunks)
        write_text(sheet_out, table_sheets(read, predictor))
        chunks = iter(read)
    output.write(_warning_of_gaps(schedules.design_table(chunks, predictor)), _VIEW)


def _warning_of_gaps(pieces: "Iterable[pd.DataFrame]") -> "Iterator[pd.DataFrame]":
    gaps = 0
    for piece in pieces:
        gaps += int((piece["pred_q_rd_kn"].isna() & piece["ec4_rd_kn"].notna()).sum())
        yield piece
    if gaps:
        rows = "1 row is" if gaps == 1 else f"{gaps:,} rows are"
        warn(f"{rows} outside what the model covers, with the codes' values alone; the notes say why")
