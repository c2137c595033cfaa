"""``studslip predict``."""

from typing import TYPE_CHECKING

from pipelines.cli.inputs import Source
from pipelines.cli.model import Laboratory, Model, say_laboratory, warn_outside_domain
from pipelines.cli.outputs import Output, run_table
from pipelines.cli.views import Column, View

if TYPE_CHECKING:
    import pandas as pd


def _view(level: float) -> View:
    columns = [
        Column("Q_m", "pred_q_m_kn"),
        Column(f"{100 * level:g} % interval", "pred_q_lo_kn", upper="pred_q_hi_kn"),
        Column("EN 1994", "ec4_kn"),
        Column("β·k_t", "beta_kn"),
        Column("ductile", "prob_ductile_ec4", percent=True),
        Column("slip", "pred_s_u90_mm"),
    ]
    legend = (
        "Per stud, on mean strengths: none is a design value. Slip is the slip capacity, and ductile"
        " the chance that it reaches EN 1994's 6 mm."
    )
    return View(columns, legend)


def predict(source: Source, model: Model, output: Output, laboratory: Laboratory = None) -> None:
    """Resistance with its interval, slips and ductility, beside EN 1994 and β.

    The notes name every default that was used, and any input outside the training domain.
    """
    predictor = model.load()
    say_laboratory(predictor, laboratory)
    outside: list[int] = []

    def compute(frame: "pd.DataFrame") -> "pd.DataFrame":
        results = predictor.predict(frame, model.level, laboratory)
        outside.extend(frame.index[~results["in_domain"].to_numpy(dtype=bool)] + 1)
        return results

    run_table(source, output, compute, view=_view(model.level), refusals=predictor.refusals)
    warn_outside_domain(outside, "the notes name the input")
