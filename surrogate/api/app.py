"""The routes. They read and write JSON themselves, because FastAPI's encoder costs more than the model."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from operator import or_
from os import PathLike
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from pydantic_core import to_json
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from surrogate.api import answers, limits, openapi, page, schemas
from surrogate.api.answers import Row
from surrogate.api.live_model import LiveModel
from surrogate.api.parsing import B, detail, parse
from surrogate.api.pooling import Pool
from surrogate.errors import InputError, Problem
from surrogate.model.predictor import Predictor

_SMALL_BYTES = 4 * 1024  # tens of connections at most: too brief to be worth a thread
_LARGE_BYTES = 64 * 1024  # these wait in line, which bounds memory and leaves the event loop its share


def create_app(model: str | PathLike[str] | None = None) -> FastAPI:
    """The ASGI application for the model in a folder, or the shipped one. Raises ``ModelError``."""
    live = LiveModel(None if model is None else Path(model))
    pool, line = Pool(), ThreadPoolExecutor(1, "large-requests")

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        watching = asyncio.create_task(live.watch())
        yield
        watching.cancel()

    async def in_thread(
        body: bytes, kind: type[B], compute: Callable[[Predictor, B], Iterable[Row]]
    ) -> Response:
        predictor = live.predictor
        content = await asyncio.get_running_loop().run_in_executor(
            line if len(body) > _LARGE_BYTES else None,
            lambda: answers.encode(predictor.version, compute(predictor, parse(body, kind))),
        )
        return _response(predictor, content)

    # FastAPI's two documentation pages load scripts from the network.
    app = FastAPI(lifespan=lifespan, docs_url=None, redoc_url=None, **openapi.ABOUT)

    @app.post("/v1/predict", **openapi.batch_route(schemas.PredictRequest, schemas.PredictAnswer))
    async def predict(request: Request) -> Response:
        """Resistance with its interval, slips and ductility, beside EN 1994 and β."""
        body = await _body(request)
        if len(body) <= _SMALL_BYTES:
            predictor, asked = live.predictor, parse(body, schemas.PredictRequest)
            # On a fault the table's path takes over, as it lists every bad row.
            with suppress(ValueError):
                designs = [answers.to_connection(item).design for item in asked.connections]
                if designs and not any(map(predictor.refusals, designs)):
                    found = await pool.predict(predictor, designs, asked.level)
                    return _response(
                        predictor, answers.encode(predictor.version, map(or_, asked.connections, found))
                    )
        return await in_thread(body, schemas.PredictRequest, answers.predictions)

    @app.get("/healthz", response_model=schemas.Health)
    async def health() -> Response:
        """Whether the server answers, and with which model."""
        return _object(live.predictor, {"status": "ok"})

    @app.post("/v1/curve", **openapi.batch_route(schemas.PredictRequest, schemas.CurveAnswer))
    async def curve(request: Request) -> Response:
        """Load against slip from 0 to 15 mm, with its band."""
        return await in_thread(await _body(request), schemas.PredictRequest, answers.curves)

    @app.post("/v1/rules", **openapi.batch_route(schemas.RulesRequest, schemas.RulesAnswer))
    async def rules(request: Request) -> Response:
        """Resistance by EN 1994, AISC and the published design rules."""
        return await in_thread(await _body(request), schemas.RulesRequest, answers.rules)

    @app.get("/v1/model", response_model=schemas.ModelAnswer, operation_id="model")
    async def describe_model() -> Response:
        """The model's version, training domain and scores, and the limits on a request."""
        predictor = live.predictor
        stated = {"max_body_bytes": limits.MAX_BODY_BYTES, "max_connections": limits.MAX_CONNECTIONS}
        return _object(predictor, predictor.info | {"limits": stated})

    files = page.static_files()

    @app.post("/_page/view", include_in_schema=False)
    async def page_view(request: Request) -> Response:
        return await in_thread(await _body(request), schemas.PredictRequest, page.view)

    @app.get("/_page/cases", include_in_schema=False)
    def page_cases() -> Response:
        predictor = live.predictor
        return _object(predictor, {"results": page.cases(predictor)})

    @app.get("/_page/{name}", include_in_schema=False)
    async def page_file(name: str) -> Response:
        if name not in files:
            raise HTTPException(404)
        content, media_type = files[name]
        return Response(content, headers=page.HEADERS, media_type=media_type)

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def home() -> Response:
        return await page_file("index.html")

    @app.exception_handler(InputError)
    async def refuse(_: Request, error: InputError) -> Response:
        status = 413 if isinstance(error, limits.TooLargeError) else 422
        return _object(live.predictor, {"detail": detail(error.problems)}, status)

    @app.exception_handler(HTTPException)
    async def no_such_route(_: Request, error: HTTPException) -> Response:
        response = _object(live.predictor, {"detail": error.detail}, error.status_code)
        response.headers.update(error.headers or {})
        return response

    openapi.add_request_schemas(app)
    return app


async def _body(request: Request) -> bytes:
    if request.scope["query_string"]:
        # Ignoring ?level=0.95 would give another interval than the one that was asked for.
        for name in request.query_params.keys() & {"level", "basis", "ribs"}:
            raise InputError([Problem(None, name, "belongs in the body, beside connections")])
    try:
        return await limits.read_body(request)
    except ClientDisconnect:
        raise InputError("the body was cut short") from None


def _object(predictor: Predictor, fields: dict[str, Any], status: int = 200) -> Response:
    content = to_json({"model_version": predictor.version} | fields, inf_nan_mode="null")
    return _response(predictor, content, status)


def _response(predictor: Predictor, content: bytes, status: int = 200) -> Response:
    return Response(content, status, {"x-model-version": predictor.version}, "application/json")
