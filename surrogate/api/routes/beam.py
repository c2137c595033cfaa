"""``POST /v1/beam``."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, NotRequired, get_args

from pydantic import BaseModel, Field

from surrogate.api import answers, limits
from surrogate.api.own_schemas import SheetRequest, input_type
from surrogate.api.schemas import Row, answer_type, connection_type
from surrogate.api.service import Service
from surrogate.beams.columns import BeamResult
from surrogate.beams.inputs import BEAM_INPUTS
from surrogate.beams.results import BeamAnalysis, Schedule, analyse_rows
from surrogate.beams.sheet import Issue, sheets
from surrogate.beams.us_text import converted
from surrogate.errors import InputError, Problem
from surrogate.model.predictor import Predictor

_Remarks = Annotated[
    Annotated[str, Field(max_length=limits.MAX_LABEL)] | None,
    Field(description="Free text. A beam that it shows not to be covered, such as a cantilever, is refused"),
]
_OWN_FIELDS = {name: input_type(declared) for name, declared in BEAM_INPUTS.items()}
if TYPE_CHECKING:
    BeamInput = Row
else:
    BeamInput = connection_type("BeamInput", _OWN_FIELDS | {"remarks": NotRequired[_Remarks]})
_EXAMPLE = {
    **{"section": "IPE 360", "steel_grade": "S355", "span_m": 9, "spacing_m": 3, "propped": "no"},
    **{"studs": 44, "dead_kn_per_m2": 4, "live_kn_per_m2": 3, "deck": "ComFlor 60", "slab_depth_mm": 130},
    **{"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 38},
}


class BeamCheck(BaseModel):
    name: str
    utilisation: float = Field(description="The demand over what is allowed; 0 for detailing that passes")
    passes: bool
    summary: str = Field(description="Its figures, in SI; _{x} is a subscript")


def _column(name: str) -> tuple[object, object]:
    kind, meaning = get_args(BeamResult.__annotations__[name])
    return kind | None if kind is float else kind, Field(description=meaning)


_CURVES = dict[str, list[float | None]]
_FIELDS = {
    **{name: _column(name) for name in BeamResult.__annotations__},
    "load_at_m_rd_kn_per_m": (float, Field(description="The uniform load with the mid-span moment at M_Rd")),
    "slips": (_CURVES, Field(description="For each row up to mid-span: x_m, under_load_mm and at_limit_mm")),
    "path": (
        _CURVES,
        Field(description="As the load is raised: deflection_mm, load_kn_per_m and largest_slip_mm"),
    ),
    "faults": (list[str], Field(description="The notes that call for attention")),
    "checks": (list[BeamCheck], Field(description="Each of the code's checks")),
    "not_checked": (list[str], Field(description="What the verdict leaves out")),
    "sheet": (str | None, Field(None, description="The calculation sheet as an HTML file, if asked for")),
}


class BeamRequest(SheetRequest):
    connections: list[BeamInput] = Field(description=f"{limits.MAX_BEAMS} at most", examples=[[_EXAMPLE]])
    us_units: bool = Field(False, description="Write the sheet in inches, kips and ksi")


def analysed(predictor: Predictor, request: BeamRequest) -> list[BeamAnalysis]:
    """Check and analyse the request's beams. Raises ``InputError`` for any that is bad or not covered."""
    limits.check_count(len(request.connections), limits.MAX_SHEETS if request.sheet else limits.MAX_BEAMS)
    schedule = analyse_rows(answers.to_table(request), predictor)
    problems = [
        *schedule.problems,
        *(Problem(place + 1, "remarks", note) for place, note in schedule.not_covered.items()),
    ]
    if problems:
        raise InputError(problems)
    return list(schedule.analyses.values())


def checks(found: BeamAnalysis, us_units: bool = False) -> list[BeamCheck]:
    """Each of the design code's checks of one beam."""
    return [
        BeamCheck(
            name=check.name,
            utilisation=check.utilisation,
            passes=check.passes,
            summary=converted(check.summary, us_units),
        )
        for check in found.checked.checks
    ]


def answer(found: BeamAnalysis) -> Row:
    """One beam's result, slips, load-deflection path and checks, ready for JSON."""
    return vars(found.result) | {
        "load_at_m_rd_kn_per_m": found.load_at_m_rd_kn_per_m,
        "slips": found.slips.to_dict("list"),
        "path": found.path.to_dict("list"),
        "faults": found.faults,
        "checks": checks(found),
        "not_checked": found.checked.not_checked,
    }


def sheet_of(predictor: Predictor, request: BeamRequest, given: Row, found: BeamAnalysis) -> str:
    issue = Issue(request.title_block(), request.research, request.us_units)
    label = str(given.get("id") or given.get("name") or "")
    return sheets(Schedule({0: found}, {}, []), {0: label}, {}, predictor.version, issue)


def beam(predictor: Predictor, request: BeamRequest) -> Iterator[Row]:
    """A composite beam's verdict by EN 1994 or AISC 360-22, and its analysis on the predicted curve."""
    for given, found in zip(request.connections, analysed(predictor, request), strict=True):
        yield (
            given
            | answer(found)
            | ({"sheet": sheet_of(predictor, request, given, found)} if request.sheet else {})
        )


def add_routes(service: Service) -> None:
    service.add_batch_route("beam", BeamRequest, answer_type("Beam", _FIELDS), beam)
