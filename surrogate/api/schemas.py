"""The types that the routes share. Requests are checked against these types; answers are described by them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, NotRequired

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, create_model, with_config
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from surrogate.api.limits import MAX_CONNECTIONS, MAX_LABEL, MAX_PROBLEMS
from surrogate.curves import DUCTILITY_CLASSES, FAILURE_MODES
from surrogate.inputs.connection import Connection
from surrogate.inputs.decks import list_decks
from surrogate.inputs.declaration import Input
from surrogate.inputs.fields import INPUTS
from surrogate.model.prediction import Prediction

Row = dict[str, object]  # a connection or a result, as a JSON object
ResultField = tuple[object, object]  # a type and its pydantic ``Field``

LABELS = ("id", "name", "study", "specimen")
# An unknown field is refused: a misspelt input would otherwise take its default unseen.
_STRICT = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False)
_EXAMPLES = [
    {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9, "position": "F"},
    {"d_mm": 22, "h_sc_mm": 125, "f_c_mpa": 45, "f_c_basis": "cube", "id": "solid slab"},
]


def _yes_or_no(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value


def _input_type(declared: Input) -> object:
    """The JSON type of an input. Its limits are only stated here: ``Connection`` is what enforces them."""
    kind: Any  # a type that is built at run time
    stated: dict[str, object]
    if declared.limits:
        low, high = declared.limits
        stated = {"type": "integer" if declared.whole else "number", "minimum": low, "maximum": high}
        if declared.zero_is_empty:
            stated = {"anyOf": [stated, {"const": 0, "description": "The same as empty"}]}
        kind = Annotated[float, WithJsonSchema(stated)]
    else:
        kind = Literal[declared.every_value]
    if declared.is_yes_or_no:
        stated = {"enum": [*declared.words, False, True]}
        kind = Annotated[kind, BeforeValidator(_yes_or_no), WithJsonSchema(stated)]
    about = Field(title=declared.name, description=declared.description, examples=[declared.example])
    return Annotated[kind, about] if declared.required else NotRequired[Annotated[kind | None, about]]


_Label = Annotated[
    Annotated[str, Field(max_length=MAX_LABEL)] | int | float | None,
    Field(description="Your own label, returned with the result"),
]


_DeckName = Annotated[
    Annotated[str, Field(max_length=MAX_LABEL)] | None,
    Field(
        description="A deck's name, for the sizes that are not given: "
        + ", ".join(deck.name for deck in list_decks())
    ),
]


def connection_type(name: str, further_fields: Mapping[str, object]) -> type:
    """The type of an item of ``connections``: the inputs, ``further_fields`` by their types, and the labels."""
    fields = {name: _input_type(declared) for name, declared in INPUTS.items()}
    fields |= {"deck": NotRequired[_DeckName], **further_fields, **dict.fromkeys(LABELS, NotRequired[_Label])}
    kind = with_config(_STRICT)(TypedDict(name, fields))  # type: ignore[operator]
    kind.__doc__ = str(Connection.__doc__).partition("\n")[0]
    return kind


if TYPE_CHECKING:  # a type checker cannot follow a type that is built at run time
    ConnectionInput = Row
else:
    ConnectionInput = connection_type("ConnectionInput", {})


class Batch(BaseModel):
    model_config = _STRICT

    connections: list[ConnectionInput] = Field(max_length=MAX_CONNECTIONS, examples=[_EXAMPLES])


class LevelRequest(Batch):
    level: float = Field(0.9, gt=0, lt=1, description="The share of tests that the interval should hold")


class PredictRequest(LevelRequest):
    laboratory: str | None = Field(
        None,
        max_length=MAX_LABEL,
        description="Predict the next test in this one of the model's laboratories, instead of in a new one",
        examples=[None],
    )


_MEANINGS = {
    "pred_q_m_kn": "Resistance per stud, kN: the median of what a push-out test would give",
    "pred_q_lo_kn": "Lower end of its interval, kN",
    "pred_q_hi_kn": "Upper end of its interval, kN",
    "pred_s_m_mm": "Slip at the peak, mm",
    "pred_s_u_mm": "Slip at 0.8 Q_m after the peak, mm; 15 if the curve never falls so far",
    "ductility": "Shen's class by s_u: " + ", ".join(DUCTILITY_CLASSES),
    "in_domain": "Whether the connection lies inside the training domain",
    "ec4_kn": "EN 1994-1-1 with mean strengths and no partial factor, kN",
    "beta_kn": "β times ec4_kn, kN; null where Shen gives no β",
    "pred_q_5pct_kn": "5 % fractile of the resistance, kN",
    "pred_s_m_lo_mm": "Lower end of the interval of the slip at the peak, mm",
    "pred_s_m_hi_mm": "Upper end of the interval of the slip at the peak, mm",
    "pred_s_u90_mm": "Slip at 0.9 Q_m after the peak, mm",
    "pred_stiffness_kn_per_mm": "Secant stiffness at 0.63 Q_m, kN/mm",
    "prob_ductile_ec4": "Probability that a test's slip at 0.9 Q_m reaches 6 mm",
    "pred_failure": "The likeliest failure, however unsure: " + ", ".join(FAILURE_MODES),
    "pred_reduction": "Q_m over that of one such stud in a solid slab; null from a model of format 1",
    "pred_s_u90_lo_mm": "Lower end of the interval of the slip capacity, mm",
    "pred_s_u90_hi_mm": "Upper end of the interval of the slip capacity, mm",
    "evidence": "tests where tests lie near, fe_only where only the solver speaks, outside beyond that",
    "notes": "Warnings, and every default that was used",
    **{
        f"prob_{mode}": f"Probability of {mode.replace('_', ' ')}; null from a model of format 1 or 2"
        for mode in FAILURE_MODES
    },
}


def predicted_field(name: str) -> ResultField:
    """One of the columns of ``predict``, for ``answer_type``."""
    kind = float | None if name == "beta_kn" else Prediction.__annotations__[name]
    return kind, Field(description=_MEANINGS[name])


class Answer(BaseModel):
    model_config = ConfigDict(protected_namespaces=())

    model_version: str = Field(description="The model that answered", examples=["3f2a9c41d07e"])


def answer_type(name: str, fields: Mapping[str, ResultField]) -> type[Answer]:
    """The schema ``{name}Answer``, whose results are each a connection followed by ``fields``."""
    about = "The connection's fields as they were given, then these."
    definitions: dict[str, Any] = dict(fields)
    result: Any = create_model(
        f"{name}Result", __config__=ConfigDict(extra="allow"), __doc__=about, **definitions
    )
    return create_model(f"{name}Answer", __base__=Answer, results=(list[result], ...))


class Fault(BaseModel):
    loc: list[str | int] = Field(
        description="The path to the fault; items count from 0", examples=[["body", "connections", 1, "d_mm"]]
    )
    row: int | None = Field(description="The connection, from 1; null for the whole request", examples=[2])
    column: str | None = Field(description="The field", examples=["d_mm"])
    msg: str = Field(description="The cause", examples=["0.75 is outside 6 to 40 mm; is it in inches?"])


class Refusal(Answer):
    detail: list[Fault] = Field(max_length=MAX_PROBLEMS)
