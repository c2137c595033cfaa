"""What the routes share. They read and write JSON themselves: FastAPI's encoder costs more than the model."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.routing import APIRoute
from pydantic_core import to_json
from starlette.requests import ClientDisconnect

from surrogate.api import answers, limits, openapi
from surrogate.api.live_model import LiveModel
from surrogate.api.parsing import B, parse
from surrogate.api.schemas import Answer, Batch, Row
from surrogate.errors import InputError, Problem
from surrogate.model.predictor import Predictor

_LARGE_BYTES = 64 * 1024  # larger requests run one at a time, to bound memory and keep the server responsive

Compute = Callable[[Predictor, B], Iterable[Row]]


class PlainRoute(APIRoute):
    """Hands the request straight to its function, without FastAPI's search for dependencies."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[None, None, Response]]:
        return self.endpoint


class Service:
    """The application and the model that it serves. Each module in ``routes`` adds its routes to one."""

    def __init__(self, folder: Path | None) -> None:
        self.live = LiveModel(folder)
        self.app = FastAPI(
            title="studslip",
            version="1",
            description=openapi.ABOUT,
            generate_unique_id_function=lambda route: route.name,
            lifespan=self._lifespan,
            # FastAPI's two documentation pages load scripts from the network.
            docs_url=None,
            redoc_url=None,
        )
        self._line = ThreadPoolExecutor(1, "large-requests")
        self._requests: list[type[Batch]] = []
        self._options: set[str] = set()
        openapi.add_request_schemas(self.app, self._requests)

    def add_batch_route(
        self,
        name: str,
        request: type[B],
        answer: type[Answer],
        compute: Compute[B],
        shortcut: Callable[[bytes], Awaitable[Response | None]] | None = None,
    ) -> None:
        """Add ``POST /v1/name``, which runs ``compute`` in a thread and is described by its docstring.

        ``compute`` gives the results one by one, or raises ``InputError``. A ``shortcut`` sees the body
        first, and may answer in its place.
        """

        async def route(received: Request) -> Response:
            body = await self.read_body(received)
            quick = await shortcut(body) if shortcut else None
            return quick or await self.in_thread(body, request, compute)

        self._requests.append(request)
        self._options |= request.model_fields.keys() - Batch.model_fields.keys()
        described = openapi.batch_route(request, answer)
        self.app.router.add_api_route(
            f"/v1/{name}",
            route,
            methods=["POST"],
            name=name,
            description=compute.__doc__,
            route_class_override=PlainRoute,
            **described,
        )

    async def read_body(self, request: Request) -> bytes:
        """The body, within the limits. Raises ``InputError``."""
        if request.scope["query_string"]:
            # Ignoring ?level=0.95 would give another interval than the one that was asked for.
            for name in request.query_params.keys() & self._options:
                raise InputError([Problem(None, name, "belongs in the body, beside connections")])
        try:
            return await limits.read_body(request)
        except ClientDisconnect:
            raise InputError("the body was cut short") from None

    async def in_thread(self, body: bytes, kind: type[B], compute: Compute[B]) -> Response:
        """Parse, compute and encode away from the event loop, all with one model."""
        return await self.away(
            lambda predictor: results_response(predictor, compute(predictor, parse(body, kind))),
            large=len(body) > _LARGE_BYTES,
        )

    async def away(self, respond: Callable[[Predictor], Response], large: bool) -> Response:
        """Run ``respond`` in a thread, off the event loop. ``large`` jobs queue, to bound the memory in use."""
        return await asyncio.get_running_loop().run_in_executor(
            self._line if large else None, respond, self.live.predictor
        )

    @asynccontextmanager
    async def _lifespan(self, _: FastAPI) -> AsyncIterator[None]:
        watching = asyncio.create_task(self.live.watch())
        yield
        watching.cancel()


def results_response(predictor: Predictor, results: Iterable[Row]) -> Response:
    """``results`` under the version of the model that gave them."""
    return _response(predictor, answers.encode(predictor.version, results), 200)


def object_response(predictor: Predictor, fields: Mapping[str, object], status: int = 200) -> Response:
    """``fields`` after the model's version."""
    content = to_json({"model_version": predictor.version, **fields}, inf_nan_mode="null")
    return _response(predictor, content, status)


def _response(predictor: Predictor, content: bytes, status: int) -> Response:
    return Response(content, status, {"x-model-version": predictor.version}, "application/json")
