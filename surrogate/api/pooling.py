"""Small requests that arrive together are answered together, which costs each far less than it would alone."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

Question = TypeVar("Question")
Answer = TypeVar("Answer")


class Pool(Generic[Question, Answer]):
    """Batches the requests that arrive in one turn of the event loop, with no timer and no cache."""

    def __init__(self, answer_all: Callable[[list[Question]], Sequence[Answer]]) -> None:
        self._answer_all = answer_all
        self._waiting: dict[asyncio.Future[Answer], Question] = {}

    def ask(self, question: Question) -> asyncio.Future[Answer]:
        loop = asyncio.get_running_loop()
        if not self._waiting:
            loop.call_soon(self._answer)
        future: asyncio.Future[Answer] = loop.create_future()
        self._waiting[future] = question
        return future

    def _answer(self) -> None:
        waiting = {future: question for future, question in self._waiting.items() if not future.cancelled()}
        self._waiting = {}
        try:
            answers = self._answer_all(list(waiting.values()))
        except Exception as error:  # passed to the waiting requests, which would otherwise hang
            for future in waiting:
                future.set_exception(error)
            return
        for future, answer in zip(waiting, answers, strict=True):
            future.set_result(answer)
