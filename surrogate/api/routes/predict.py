"""``POST /v1/predict``."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from fastapi import Response

from surrogate.api import answers
from surrogate.api.parsing import parse
from surrogate.api.pooling import Pool
from surrogate.api.schemas import PredictRequest, Row, answer_type, predicted_field
from surrogate.api.service import Service, results_response
from surrogate.inputs.connection import Connection
from surrogate.model.prediction import RESULT_COLUMNS
from surrogate.model.predictor import Predictor

_SMALL_BYTES = 4 * 1024  # tens of connections at most: too brief to be worth a thread


class _Small(NamedTuple):
    place: int  # among the bodies
    sent: list[Row]
    connections: list[Connection]


def predictions(predictor: Predictor, request: PredictRequest) -> Iterator[Row]:
    """Resistance with its interval, slips and ductility, beside EN 1994 and β."""
    answers.check_level(predictor, request.level)
    table = predictor.predict(answers.to_table(request), request.level, request.laboratory)
    return answers.after_inputs(request, table[list(RESULT_COLUMNS)])


def _answer_together(predictor: Predictor, bodies: list[bytes]) -> list[Response | None]:
    """Answer several small requests with one call to the model for each level and laboratory.

    A body with a fault gets None, and goes on to ``predictions``, whose refusal lists every bad row.
    """
    alike: dict[tuple[float, str | None], list[_Small]] = {}
    for place, body in enumerate(bodies):
        with suppress(ValueError):
            asked = parse(body, PredictRequest)
            if connections := [answers.to_connection(item) for item in asked.connections]:
                small = _Small(place, asked.connections, connections)
                alike.setdefault((asked.level, asked.laboratory), []).append(small)
    responses: list[Response | None] = [None] * len(bodies)
    for (level, laboratory), requests in alike.items():
        together = [connection for small in requests for connection in small.connections]
        with suppress(ValueError):
            rows = iter(predictor.predict_rows(together, level, laboratory))
            for place, sent, _ in requests:
                responses[place] = results_response(predictor, [item | next(rows) for item in sent])
    return responses


def add_routes(service: Service) -> None:
    pool: Pool[bytes, Response | None] = Pool(lambda bodies: _answer_together(service.live.predictor, bodies))

    async def pooled(body: bytes) -> Response | None:
        return await pool.ask(body) if len(body) <= _SMALL_BYTES else None

    answer = answer_type("Predict", {name: predicted_field(name) for name in RESULT_COLUMNS})
    service.add_batch_route("predict", PredictRequest, answer, predictions, shortcut=pooled)
