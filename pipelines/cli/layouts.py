"""``studslip layouts``."""

from typing import Annotated

import typer

from pipelines.cli.inputs import Source
from pipelines.cli.model import ModelFolder
from pipelines.cli.outputs import Output
from pipelines.cli.sheets import Code
from pipelines.cli.views import Column, Flag, View

_VIEW = View(
    [
        Column("studs", "n_r"),
        Column("position", "position"),
        Column("s_y", "s_y_mm"),
        Column("e", "e_mm"),
        Column("model", "per_rib_kn"),
        Column("EN 1994", "ec4_per_rib_kn"),
        Column("AISC", "aisc22_per_rib_kn"),
        Column("6 mm slip", "prob_ductile_ec4", percent=True),
    ],
    "Best first, with flagged layouts below the others. Loads are per rib: the model's lower bound, which is no"
    " design value, EN 1994's P_Rd and AISC's Q_n. The last is the chance that one test reaches 6 mm of slip.",
    [
        Flag("D", "breaks a code's limit, named in `detailing`", column="detailing_ok", values=(False,)),
        Flag("M", "layouts that the model cannot predict are left out", "^some layouts are left out"),
    ],
)


def layouts(
    source: Source,
    output: Output,
    model: ModelFolder = None,
    level: Annotated[float, typer.Option(help="The share of tests that the interval should hold.")] = 0.9,
    steel_b_mm: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="The flange's width, mm: wider rows are left out.")
    ] = None,
    code: Annotated[Code | None, typer.Option(help="Check only this code's limits.")] = None,
) -> None:
    """Every number, position and spacing of studs that fits the deck, best first.

    A layout that breaks a code's limit, or that no test supports, comes below those that do not. Then layouts go
    by per_rib_kn: the studs in a rib times the lower end of their interval.
    """
    from surrogate.design import schedules
    from surrogate.model.predictor import Predictor

    predictor = Predictor.load(model)
    if steel_b_mm is not None:
        source.given["steel_b_mm"] = steel_b_mm
    output.write(
        schedules.layout_table(source.chunks(**schedules.READING["layouts"]), predictor, level, code), _VIEW
    )
