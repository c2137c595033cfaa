"""``POST /v1/beam``."""

from collections.abc import Iterator
from typing import Annotated, Any, NotRequired

from pydantic import Field, WithJsonSchema

from surrogate.api import answers, limits
from surrogate.api.answers import Row
from surrogate.api.schemas import Batch, answer_type, connection_type, predicted_field
from surrogate.api.service import Service
from surrogate.design import beam_inputs
from surrogate.design.beam_inputs import BEAM_INPUTS
from surrogate.design.beams import analyse_rows, result_table
from surrogate.errors import InputError
from surrogate.model.predictor import Predictor


def input_type(declared: beam_inputs.BeamInput) -> Any:
    """The JSON type of one of a beam's inputs. Its limits are stated here, and enforced with the beam."""
    low, high = declared.limits
    kind: Any = Annotated[float, WithJsonSchema({"type": "number", "minimum": low, "maximum": high})]
    about = Field(
        title=declared.name, description=f"{declared.help} ({declared.unit})", examples=[declared.example]
    )
    return Annotated[kind, about] if declared.required else NotRequired[Annotated[kind | None, about]]


BeamInput: Any = connection_type(
    "BeamInput", {declared.name: input_type(declared) for declared in BEAM_INPUTS}
)
_EXAMPLE = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 38} | {each.name: each.example for each in BEAM_INPUTS}
_MEANINGS: dict[str, tuple[object, str]] = {
    "ec4_rd_kn": (float, "EN 1994's P_Rd of one stud, kN"),
    "studs_for_full": (int, "Studs on half the span for full connection"),
    "studs_provided": (int, "Studs on half the span at this pitch"),
    "degree": (float, "Degree of connection, at most 1"),
    "least_degree": (float, "The least that EN 1994 allows"),
    "degree_ok": (bool, "Whether the degree reaches the least"),
    "m_pl_rd_knm": (float, "Design moment resistance with full connection, kNm"),
    "m_rd_knm": (float, "Design moment resistance with these studs, kNm"),
    "m_ed_knm": (float, "Moment of the load, kNm"),
    "utilisation": (float, "m_ed_knm over m_rd_knm"),
    "end_slip_mm": (float, "Slip of the end row under the load, mm"),
    "deflection_mm": (float, "Short-term deflection under the load, mm"),
    "outcome": (str, "reaches M_Rd, unzips or crushes"),
    "m_peak_knm": (float, "The largest moment in the analysis, kNm"),
    "slip_demand_mm": (float | None, "The largest slip of any row at M_Rd, mm; null if that is not reached"),
    "pred_s_u90_mm": (float, "The median slip capacity, mm"),
    "prob_slip_ok": (
        float | None,
        "Probability that the slip capacity meets the demand; 0 if the beam unzips",
    ),
    "load_at_m_rd_kn_per_m": (float, "The load that gives M_Rd, kN/m"),
    "slips": (dict[str, list[float]], "For each row up to mid-span: x_m, under_load_mm and at_limit_mm"),
    "path": (
        dict[str, list[float]],
        "As the load is raised: deflection_mm, load_kn_per_m and largest_slip_mm",
    ),
    "faults": (list[str], "The notes that call for attention"),
}
_FIELDS = {
    **{name: (kind, Field(description=meaning)) for name, (kind, meaning) in _MEANINGS.items()},
    "in_domain": predicted_field("in_domain"),
    "evidence": (str | None, Field(None, description="tests, fe_only or outside, if the model gives it")),
    "notes": predicted_field("notes"),
}


class BeamRequest(Batch):
    connections: list[BeamInput] = Field(description=f"{limits.MAX_BEAMS} at most", examples=[[_EXAMPLE]])


def beam(predictor: Predictor, request: BeamRequest) -> Iterator[Row]:
    """A composite beam by EN 1994, and its slip and deflection on the predicted curve."""
    limits.check_count(len(request.connections), limits.MAX_BEAMS)
    analyses, problems = analyse_rows(answers.to_table(request), predictor)
    if problems:
        raise InputError(problems)
    results = answers.after_inputs(request, result_table(analyses.values()))
    for result, analysis in zip(results, analyses.values(), strict=True):
        yield result | {
            "load_at_m_rd_kn_per_m": float(analysis.load_at_m_rd_kn_per_m),
            "slips": analysis.slips.to_dict("list"),
            "path": analysis.path.to_dict("list"),
            "faults": analysis.faults,
        }


def add_routes(service: Service) -> None:
    service.add_batch_route("beam", BeamRequest, answer_type("Beam", _FIELDS), beam)
