"""``POST /v1/design``."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from surrogate.api import answers, limits
from surrogate.api.own_schemas import SheetRequest
from surrogate.api.schemas import Row, answer_type, predicted_field
from surrogate.api.service import Service
from surrogate.design.codes import GAMMA_V_LIMITS
from surrogate.design.sheet import SheetOptions, sheets
from surrogate.design.title_block import Reading
from surrogate.design.values import value_columns
from surrogate.inputs.batch import to_frame
from surrogate.model.predictor import Predictor
from surrogate.rules.rule import GAMMA_V

_PREDICTED = {
    "pred_q_m_kn": "The median of a push-out test, kN",
    "pred_q_rk_kn": "Characteristic resistance by EN 1990 Annex D, kN: a research value",
    "pred_q_rd_kn": "Design resistance by EN 1990 Annex D, kN: a research value",
    "prob_below_ec4_rd": "Probability that the real resistance is below ec4_rd_kn",
    "prob_ductile_ec4": "Probability that a test's slip at 0.9 Q_m reaches 6 mm",
    "pred_slip_uk_mm": "Characteristic slip capacity, as its 5 % fractile, mm",
}
_FIELDS = {
    "ec4_rd_kn": (float, Field(description="EN 1994-1-1's design resistance P_Rd, kN")),
    "aisc22_qn_kn": (float, Field(description="AISC 360-22's nominal strength Q_n, kN")),
    **{
        name: (float | None, Field(description=f"{meaning}; null where the model has no evidence"))
        for name, meaning in _PREDICTED.items()
    },
    "in_domain": predicted_field("in_domain"),
    "evidence": (str | None, Field(None, description="tests, fe_only or outside, if the model gives it")),
    "notes": predicted_field("notes"),
    "sheet": (str | None, Field(None, description="The calculation sheet as an HTML file, if asked for")),
}


class DesignRequest(SheetRequest):
    code: Literal["ec4", "aisc22"] | None = Field(None, description="Show only this code on the sheet")
    gamma_v: float = Field(GAMMA_V, ge=GAMMA_V_LIMITS[0], le=GAMMA_V_LIMITS[1], description="EN 1994's γ_V")


def sheet_of(predictor: Predictor, request: DesignRequest, connection: Row) -> str:
    options = SheetOptions(request.title_block(), request.code, request.gamma_v, request.research)
    return sheets(to_frame([connection]), predictor, [Reading()], options)


def design(predictor: Predictor, request: DesignRequest) -> Iterator[Row]:
    """EN 1994's P_Rd and AISC 360-22's Q_n, beside the surrogate's characteristic and design resistances."""
    if request.sheet:
        limits.check_count(len(request.connections), limits.MAX_SHEETS)
    results = value_columns(answers.to_table(request), predictor, request.gamma_v)
    if request.sheet:
        results["sheet"] = [sheet_of(predictor, request, connection) for connection in request.connections]
    return answers.after_inputs(request, results)


def add_routes(service: Service) -> None:
    service.add_batch_route("design", DesignRequest, answer_type("Design", _FIELDS), design)
