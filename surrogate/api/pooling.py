"""Small predictions that arrive together go through the model together: eight cost what two do alone."""

import asyncio
from collections.abc import Iterator
from itertools import islice

import numpy as np

from surrogate.api.answers import Row
from surrogate.inputs.connection import Design
from surrogate.model.prediction import RESULT_COLUMNS
from surrogate.model.predictor import Predictor

_ARRAYS_PAY_FROM = 3  # connections

Waiting = list[tuple[list[Design], asyncio.Future[list[Row]]]]


class Pool:
    """Gathers what one turn of the event loop brings. Nothing waits for a timer, and nothing is cached."""

    def __init__(self) -> None:
        self._waiting: dict[tuple[Predictor, float], Waiting] = {}

    def predict(self, predictor: Predictor, designs: list[Design], level: float) -> asyncio.Future[list[Row]]:
        loop, key = asyncio.get_running_loop(), (predictor, level)
        if key not in self._waiting:
            self._waiting[key] = []
            loop.call_soon(self._answer, predictor, level)
        future: asyncio.Future[list[Row]] = loop.create_future()
        self._waiting[key].append((designs, future))
        return future

    def _answer(self, predictor: Predictor, level: float) -> None:
        waiting = [entry for entry in self._waiting.pop((predictor, level)) if not entry[1].cancelled()]
        rows = _rows(predictor, [design for designs, _ in waiting for design in designs], level)
        try:
            shares = [list(islice(rows, len(designs))) for designs, _ in waiting]
        except Exception as error:  # it belongs to the requests, which would otherwise wait for ever
            for _, future in waiting:
                future.set_exception(error)
            return
        for share, (_, future) in zip(shares, waiting, strict=True):
            future.set_result(share)


def _rows(predictor: Predictor, designs: list[Design], level: float) -> Iterator[Row]:
    # Predictor.predict would build a DataFrame, which costs ten times as much as the model.
    if len(designs) < _ARRAYS_PAY_FROM:
        for design in designs:
            results = predictor._results(design, level)
            yield {name: results[name] for name in RESULT_COLUMNS}
    else:
        results = predictor._results(Design(*np.array(designs, dtype=float).T), level)
        for values in zip(*(results[name].tolist() for name in RESULT_COLUMNS), strict=True):
            yield dict(zip(RESULT_COLUMNS, values, strict=True))
