"""From a request to a table of inputs, and from a table of results to JSON."""

from collections.abc import Iterable, Iterator
from itertools import islice

import pandas as pd
from pydantic_core import to_json

from surrogate.api.live_model import TRIAL
from surrogate.api.schemas import LABELS, Batch, PredictRequest, Row
from surrogate.errors import InputError, Problem
from surrogate.inputs.batch import to_frame
from surrogate.inputs.connection import Connection
from surrogate.model.prediction import CURVE_POINTS
from surrogate.model.predictor import Predictor

_CURVE_COLUMNS = ("slip_mm", "load_kn", "load_lo_kn", "load_hi_kn")
_ROWS_AT_ONCE = 250  # encoding holds the interpreter's lock, which the event loop needs too


def curves(predictor: Predictor, request: PredictRequest) -> Iterator[Row]:
    """Load against slip from 0 to 15 mm, with its band."""
    check_level(predictor, request.level)
    inputs = to_table(request)
    remarks = predictor.predict(inputs, request.level, request.laboratory)[["in_domain", "notes"]]
    points = predictor.curve(inputs, request.level, request.laboratory)
    columns = {name: points[name].to_numpy().reshape(-1, CURVE_POINTS) for name in _CURVE_COLUMNS}
    for place, result in enumerate(after_inputs(request, remarks)):
        yield result | {"row": place + 1} | {name: values[place].tolist() for name, values in columns.items()}


def encode(version: str, results: Iterable[Row]) -> bytes:
    """The answer's body. NaN, from a rule that does not apply, becomes null."""
    rows = iter(results)
    parts = []
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        parts.append(to_json(some, inf_nan_mode="null")[1:-1])
    return b'{"model_version":"%b","results":[%b]}' % (version.encode(), b",".join(parts))


def to_table(request: Batch) -> pd.DataFrame:
    """A row for each connection, with every field that was sent but the labels, and its deck's sizes."""
    names = sorted(set().union(*request.connections) - set(LABELS))
    return to_frame(pd.DataFrame({name: [item.get(name) for item in request.connections] for name in names}))


def to_connection(item: Row) -> Connection:
    """One item of a request as a ``Connection``. Raises pydantic's ``ValidationError`` for its first fault."""
    return Connection(**{name: value for name, value in item.items() if name not in LABELS})


def check_level(predictor: Predictor, level: float) -> None:
    """Refuse a level that the model cannot support, naming the field."""
    try:
        predictor.predict(TRIAL, level)
    except InputError as error:
        raise InputError([Problem(None, "level", str(error))]) from None


def after_inputs(request: Batch, results: pd.DataFrame) -> Iterator[Row]:
    """Each connection as it was sent, followed by its row of ``results``."""
    names = [str(name) for name in results.columns]
    for item, *values in zip(request.connections, *(results[name].tolist() for name in names), strict=True):
        yield item | dict(zip(names, values, strict=True))
