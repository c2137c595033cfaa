"""What the routes take and give. Requests are checked against these types; answers are described by them."""

from typing import Annotated, Any, Literal, NotRequired

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, create_model, with_config
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from surrogate.api.limits import MAX_CONNECTIONS, MAX_LABEL, MAX_PROBLEMS
from surrogate.curves import DUCTILITY_CLASSES, FAILURE_MODES
from surrogate.inputs.connection import CHOICES, COUNTS, DECK_SIZES, LIMITS, Connection
from surrogate.model.model_folder import Manifest
from surrogate.model.prediction import RESULT_COLUMNS, Prediction
from surrogate.rules import RULES

LABELS = ("id", "name", "study", "specimen")
# An unknown field is refused: a misspelt input would otherwise take its default unseen.
_STRICT = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False)
_EXAMPLES = [
    {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9, "position": "F"},
    {"d_mm": 22, "h_sc_mm": 125, "f_c_mpa": 45, "f_c_basis": "cube", "id": "solid slab"},
]


def _one_of(words: tuple[str, ...]) -> Any:
    return Literal[words]


def _yes_or_no(value: Any) -> Any:
    return CHOICES["stiffener"][value] if isinstance(value, bool) else value


def _input_type(name: str) -> Any:
    """The JSON type of an input. Its limits are only stated here: ``Connection`` is what enforces them."""
    field = Connection.model_fields[name]
    kind: Any
    if name == "stiffener":
        stated: dict[str, Any] = {"enum": [*CHOICES[name], False, True]}
        kind = Annotated[_one_of(CHOICES[name]), BeforeValidator(_yes_or_no), WithJsonSchema(stated)]
    elif name in CHOICES:
        kind = _one_of(CHOICES[name])
    else:
        low, high = LIMITS[name]
        stated = {"type": "integer" if name in COUNTS else "number", "minimum": low, "maximum": high}
        if name in DECK_SIZES:
            stated = {"anyOf": [stated, {"const": 0, "description": "The same as empty"}]}
        kind = Annotated[float, WithJsonSchema(stated)]
    about = Field(title=name, description=field.description, examples=field.examples)
    return Annotated[kind, about] if field.is_required() else NotRequired[Annotated[kind | None, about]]


_Label = Annotated[
    Annotated[str, Field(max_length=MAX_LABEL)] | int | float | None,
    Field(description="Your own label, returned with the result"),
]
_INPUTS = {name: _input_type(name) for name in Connection.model_fields} | dict.fromkeys(
    LABELS, NotRequired[_Label]
)
ConnectionInput: Any = with_config(_STRICT)(TypedDict("ConnectionInput", _INPUTS))  # type: ignore[operator]
ConnectionInput.__doc__ = Connection.__doc__


class Batch(BaseModel):
    model_config = _STRICT

    connections: list[ConnectionInput] = Field(max_length=MAX_CONNECTIONS, examples=[_EXAMPLES])


class PredictRequest(Batch):
    level: float = Field(0.9, gt=0, lt=1, description="The share of tests that the interval should hold")


class RulesRequest(Batch):
    basis: Literal["mean", "characteristic", "design"] = Field("mean", description="Strengths and factors")
    ribs: Literal["across", "along"] = Field("across", description="How the deck's ribs run to the beam")


_MEANINGS = {
    "pred_q_m_kn": "Resistance per stud, kN: the median of what a push-out test would give",
    "pred_q_lo_kn": "Lower end of its interval, kN",
    "pred_q_hi_kn": "Upper end of its interval, kN",
    "pred_s_m_mm": "Slip at the peak, mm",
    "pred_s_u_mm": "Slip at 0.8 Q_m after the peak, mm; 15 if the curve never falls so far",
    "ductility": "Class by s_u: " + ", ".join(DUCTILITY_CLASSES),
    "in_domain": "Whether the connection lies inside the training domain",
    "ec4_kn": "EN 1994-1-1 with mean strengths and no partial factor, kN",
    "beta_kn": "β times ec4_kn, kN",
    "pred_q_5pct_kn": "5 % fractile of the resistance, kN",
    "pred_s_m_lo_mm": "Lower end of the interval of the slip at the peak, mm",
    "pred_s_m_hi_mm": "Upper end of the interval of the slip at the peak, mm",
    "pred_s_u90_mm": "Slip at 0.9 Q_m after the peak, mm",
    "pred_stiffness_kn_per_mm": "Secant stiffness at 0.63 Q_m, kN/mm",
    "prob_ductile_ec4": "Probability that a test's slip at 0.9 Q_m reaches 6 mm",
    "pred_failure": "Likely failure: " + ", ".join(FAILURE_MODES),
    "notes": "Warnings, and every default that was used",
}


def _described(name: str) -> Any:
    return Prediction.__annotations__[name], Field(description=_MEANINGS[name])


def _after_the_input(name: str, fields: dict[str, Any]) -> Any:
    about = "The connection's fields as they were given, then these."
    return create_model(name, __config__=ConfigDict(extra="allow"), __doc__=about, **fields)


def _rule_field(description: str) -> Any:
    return float | None, Field(None, description=f"{description}; null where it does not apply")


PredictResult: Any = _after_the_input("PredictResult", {name: _described(name) for name in RESULT_COLUMNS})
RulesResult: Any = _after_the_input(
    "RulesResult",
    {
        "k_t": _rule_field("EN 1994's factor for ribs across the beam"),
        "beta": _rule_field("Shen's factor"),
        "k_l": _rule_field("EN 1994's factor for ribs along the beam"),
        **{f"{name}_kn": _rule_field(f"{rule.label}, kN per stud") for name, rule in RULES.items()},
        "notes": _described("notes"),
    },
)


class CurveResult(BaseModel):
    """The connection's fields as they were given, then its curve as equally long lists."""

    model_config = ConfigDict(extra="allow")

    row: int = Field(description="The connection's place in the request, from 1")
    slip_mm: list[float] = Field(description="Slip from 0 to 15 mm")
    load_kn: list[float] = Field(description="Load per stud, kN")
    load_lo_kn: list[float] = Field(description="Lower edge of the band, kN")
    load_hi_kn: list[float] = Field(description="Upper edge of the band, kN")
    in_domain: bool = Field(description=_MEANINGS["in_domain"])
    notes: str = Field(description=_MEANINGS["notes"])


class Answer(BaseModel):
    model_config = ConfigDict(protected_namespaces=())

    model_version: str = Field(description="The model that answered", examples=["3f2a9c41d07e"])


class PredictAnswer(Answer):
    results: list[PredictResult]


class CurveAnswer(Answer):
    results: list[CurveResult]


class RulesAnswer(Answer):
    results: list[RulesResult]


class Health(Answer):
    status: Literal["ok"]


class Limits(BaseModel):
    max_body_bytes: int
    max_connections: int


class ModelAnswer(Answer, Manifest):
    """The model's manifest and scores, and this server's limits."""

    metrics: dict[str, Any] = Field(description="The model's metrics.json")
    limits: Limits


class Fault(BaseModel):
    loc: list[str | int] = Field(
        description="The path to the fault; items count from 0", examples=[["body", "connections", 1, "d_mm"]]
    )
    row: int | None = Field(description="The connection, from 1; null for the whole request", examples=[2])
    column: str | None = Field(description="The field", examples=["d_mm"])
    msg: str = Field(description="The cause", examples=["0.75 is outside 6 to 40 mm; is it in inches?"])


class Refusal(Answer):
    detail: list[Fault] = Field(max_length=MAX_PROBLEMS)
