"""``POST /v1/curve``."""

from pydantic import Field

from surrogate.api import answers
from surrogate.api.schemas import PredictRequest, answer_type, predicted_field
from surrogate.api.service import Service

_FIELDS = {
    "row": (int, Field(description="The connection's place in the request, from 1")),
    "slip_mm": (list[float], Field(description="Slip from 0 to 15 mm; the loads are lists as long")),
    "load_kn": (list[float], Field(description="Load per stud, kN")),
    "load_lo_kn": (list[float], Field(description="Lower edge of the band, kN")),
    "load_hi_kn": (list[float], Field(description="Upper edge of the band, kN")),
    "in_domain": predicted_field("in_domain"),
    "notes": predicted_field("notes"),
}


def add_routes(service: Service) -> None:
    service.add_batch_route("curve", PredictRequest, answer_type("Curve", _FIELDS), answers.curves)
