"""``POST /v1/predict``."""

from collections.abc import Iterator
from operator import or_

from fastapi import Response

from surrogate.api import answers
from surrogate.api.answers import Row
from surrogate.api.parsing import parse
from surrogate.api.pooling import Pool
from surrogate.api.schemas import PredictRequest, answer_type, predicted_field
from surrogate.api.service import Service, results_response
from surrogate.model.prediction import RESULT_COLUMNS
from surrogate.model.predictor import Predictor

_SMALL_BYTES = 4 * 1024  # tens of connections at most: too brief to be worth a thread


def predictions(predictor: Predictor, request: PredictRequest) -> Iterator[Row]:
    """Resistance with its interval, slips and ductility, beside EN 1994 and β."""
    answers.check_level(predictor, request.level)
    table = predictor.predict(answers.to_table(request), request.level, request.laboratory)
    return answers.after_inputs(request, table[list(RESULT_COLUMNS)])


def add_routes(service: Service) -> None:
    pool = Pool()

    async def pooled(body: bytes) -> Response | None:
        if len(body) > _SMALL_BYTES:
            return None
        predictor = service.live.predictor
        asked = parse(body, PredictRequest)
        if not asked.connections:
            return None
        try:
            connections = [answers.to_connection(item) for item in asked.connections]
            found = await pool.predict(predictor, connections, asked.level, asked.laboratory)
        except ValueError:
            return None  # the table's path takes over, as it lists every bad row of this request alone
        return results_response(predictor, map(or_, asked.connections, found))

    answer = answer_type("Predict", {name: predicted_field(name) for name in RESULT_COLUMNS})
    service.add_batch_route("predict", PredictRequest, answer, predictions, shortcut=pooled)
