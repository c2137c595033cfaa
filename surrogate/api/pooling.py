"""Small predictions that arrive together go through the model together: eight cost what two do alone."""

import asyncio
from itertools import islice

from surrogate.api.answers import Row
from surrogate.inputs.connection import Connection
from surrogate.model.predictor import Predictor

Waiting = list[tuple[list[Connection], asyncio.Future[list[Row]]]]


class Pool:
    """Gathers what one turn of the event loop brings. Nothing waits for a timer, and nothing is cached."""

    def __init__(self) -> None:
        self._waiting: dict[tuple[Predictor, float, str | None], Waiting] = {}

    def predict(
        self, predictor: Predictor, connections: list[Connection], level: float, laboratory: str | None
    ) -> asyncio.Future[list[Row]]:
        """The results, soon. If a connection of any request is refused, all that wait get that error."""
        loop = asyncio.get_running_loop()
        key = (predictor, level, laboratory)
        if key not in self._waiting:
            self._waiting[key] = []
            loop.call_soon(self._answer, *key)
        future: asyncio.Future[list[Row]] = loop.create_future()
        self._waiting[key].append((connections, future))
        return future

    def _answer(self, predictor: Predictor, level: float, laboratory: str | None) -> None:
        waiting = [
            entry for entry in self._waiting.pop((predictor, level, laboratory)) if not entry[1].cancelled()
        ]
        together = [connection for connections, _ in waiting for connection in connections]
        try:
            rows = iter(predictor.predict_rows(together, level, laboratory))
        except Exception as error:  # it belongs to the requests, which would otherwise wait for ever
            for _, future in waiting:
                future.set_exception(error)
            return
        for connections, future in waiting:
            future.set_result(list(islice(rows, len(connections))))
