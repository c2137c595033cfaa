"""The page and its private routes."""

from fastapi import Request, Response
from starlette.exceptions import HTTPException

from surrogate.api import card, page, page_beam, spreadsheet
from surrogate.api.parsing import B, parse
from surrogate.api.routes import beam, design
from surrogate.api.schemas import PredictRequest
from surrogate.api.service import Service, object_response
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

    @app.post("/_page/beam", include_in_schema=False)
    async def page_one_beam(request: Request) -> Response:
        return await service.in_thread(await service.read_body(request), beam.BeamRequest, page_beam.view)

    @app.get("/_page/sheet/design", include_in_schema=False)
    def page_stud_sheet(request: str = "") -> Response:
        asked = _of_one(request, design.DesignRequest)
        return _document(design.sheet_of(service.live.predictor, asked, asked.connections[0]))

    @app.get("/_page/sheet/beam", include_in_schema=False)
    def page_beam_sheet(request: str = "") -> Response:
        asked = _of_one(request, beam.BeamRequest)
        predictor = service.live.predictor
        return _document(
            beam.sheet_of(predictor, asked, asked.connections[0], beam.analysed(predictor, asked)[0])
        )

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


def _of_one(request: str, kind: type[B]) -> B:
    asked = parse(request.encode(), kind)
    if len(asked.connections) != 1:
        raise InputError("a sheet is of one connection")
    return asked


def _document(html: str) -> Response:
    return Response(html, headers=page.DOCUMENT_HEADERS, media_type="text/html")
