"""The page and its private routes."""

from fastapi import Request, Response
from starlette.exceptions import HTTPException

from surrogate.api import card, page, spreadsheet
from surrogate.api.parsing import parse
from surrogate.api.schemas import Batch, PredictRequest
from surrogate.api.service import Service, object_response
from surrogate.design.sheet import calculation_sheet
from surrogate.errors import InputError


def add_routes(service: Service) -> None:
    app = service.app
    files = page.static_files()

    @app.post("/_page/view", include_in_schema=False)
    async def page_view(request: Request) -> Response:
        return await service.in_thread(await service.read_body(request), PredictRequest, page.view)

    @app.post("/_page/connection", include_in_schema=False)
    async def page_connection(request: Request) -> Response:
        return await service.in_thread(await service.read_body(request), page.DrawingRequest, page.described)

    @app.post("/_page/table", include_in_schema=False)
    async def page_table(request: Request, options: str = "{}") -> Response:
        content = await service.read_body(request)
        # A small workbook can unpack into a large table, so every file waits its turn.
        return await service.away(
            lambda predictor: spreadsheet.respond(predictor, content, options), large=True
        )

    @app.get("/_page/sheet", include_in_schema=False)
    def page_sheet(connection: str = "") -> Response:
        connections = parse(b'{"connections":[%b]}' % connection.encode(), Batch).connections
        if len(connections) != 1:
            raise InputError("a sheet is of one connection")
        return _document(calculation_sheet(connections, service.live.predictor))

    @app.get("/_page/card", include_in_schema=False)
    def page_card() -> Response:
        return _document(card.card_page(service.live.predictor, service.live.folder))

    @app.get("/_page/cases", include_in_schema=False)
    def page_cases() -> Response:
        predictor = service.live.predictor
        return object_response(predictor, {"results": page.cases(predictor)})

    @app.get("/_page/{name}", include_in_schema=False)
    async def page_file(name: str) -> Response:
        if name not in files:
            raise HTTPException(404)
        content, media_type = files[name]
        return Response(content, headers=page.HEADERS, media_type=media_type)

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def home() -> Response:
        return await page_file("index.html")


def _document(html: str) -> Response:
    return Response(html, headers=page.DOCUMENT_HEADERS, media_type="text/html")
