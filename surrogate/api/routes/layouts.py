"""``POST /v1/layouts``."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from surrogate.api import answers, limits
from surrogate.api.own_schemas import input_type
from surrogate.api.schemas import LevelRequest, Row, answer_type, connection_type, predicted_field
from surrogate.api.service import Service
from surrogate.design.layouts import ARRANGED, FLANGE, rank_layouts
from surrogate.model.prediction import RESULT_COLUMNS
from surrogate.model.predictor import Predictor

if TYPE_CHECKING:
    LayoutsInput = Row
else:
    LayoutsInput = connection_type("LayoutsInput", {FLANGE.name: input_type(FLANGE)})
_EXAMPLE = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
_FIELDS = {
    "row": (int, Field(description="The connection's place in the request, from 1")),
    "rank": (int, Field(description="The layout's place among that connection's, from 1")),
    "n_r": (int, Field(description="Studs per rib or row")),
    "position": (str | None, Field(description="C, F, U or staggered; null unless ribs run across the beam")),
    "s_y_mm": (float | None, Field(description="Spacing across the beam, mm; null for one stud")),
    "e_mm": (float | None, Field(description="Stud to web, mm; null at the position's default")),
    **{name: predicted_field(name) for name in RESULT_COLUMNS},
    "per_rib_kn": (
        float,
        Field(description="n_r times pred_q_lo_kn, by which equally sound layouts are ranked"),
    ),
    "per_rib_median_kn": (float, Field(description="n_r times pred_q_m_kn")),
    "detailing_ok": (bool, Field(description="Whether the limits of EN 1994 and AISC 360-22 are all met")),
    "detailing": (str, Field(description="The limits that are not")),
    "flange_needed_mm": (float, Field(description="The narrowest flange that leaves 20 mm beside the studs")),
    "ec4_rd_kn": (float, Field(description="EN 1994's P_Rd of one stud, kN")),
    "aisc22_qn_kn": (float, Field(description="AISC 360-22's Q_n of one stud, kN")),
    "ec4_per_rib_kn": (float, Field(description="P_Rd of the rib, in which at most two studs count, kN")),
    "aisc22_per_rib_kn": (float, Field(description="Q_n of the rib, kN")),
}


class LayoutsRequest(LevelRequest):
    connections: list[LayoutsInput] = Field(
        description=f"{limits.MAX_LAYOUT_CONNECTIONS} at most", examples=[[_EXAMPLE]]
    )
    code: Literal["ec4", "aisc22"] | None = Field(None, description="Check only this code's limits")


def layouts(predictor: Predictor, request: LayoutsRequest) -> Iterator[Row]:
    """A result for each layout that fits each connection's deck, best first."""
    limits.check_count(len(request.connections), limits.MAX_LAYOUT_CONNECTIONS)
    answers.check_level(predictor, request.level)
    if not request.connections:
        return
    table = rank_layouts(answers.to_table(request), predictor, request.level, code=request.code)
    names = [name for name in table.columns if name in _FIELDS]
    for values in zip(*(table[name].tolist() for name in names), strict=True):
        layout = dict(zip(names, values, strict=True))
        given = request.connections[layout["row"] - 1]
        yield {name: value for name, value in given.items() if name not in ARRANGED} | layout


def add_routes(service: Service) -> None:
    service.add_batch_route("layouts", LayoutsRequest, answer_type("Layouts", _FIELDS), layouts)
