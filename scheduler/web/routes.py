"""Requests to calls on the workspace, and its answers to JSON."""

import json
from functools import partial
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import to_json
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from scheduler.commands.workspace import ACTIONS, ChangedOnDisk, TooLarge, Upload, Workspace
from scheduler.commands.workspace.downloads import Download
from scheduler.errors import InputError

STATIC = Path(__file__).with_name("static")
REPORT = STATIC.parents[1] / "reporting" / "templates"
MOST_REQUEST_BYTES = 32 * 2**20  # the table of the most people allowed
_TYPES = {".js": "text/javascript", ".css": "text/css"}  # Windows may have others in its registry


class _Files(StaticFiles):
    def file_response(self, full_path: Any, *arguments: Any, **named: Any) -> Response:
        return FileResponse(full_path, media_type=_TYPES.get(Path(full_path).suffix))


def app_for(workspace: Workspace) -> Starlette:
    async def act(request: Request) -> Response:
        if (action := ACTIONS.get(request.path_params["name"])) is None:
            raise HTTPException(404)
        return _json(await run_in_threadpool(partial(action, workspace, **await _arguments(request))))

    def watch(request: Request) -> Response:
        return _json(workspace.watch_search())

    def expected(request: Request) -> Response:
        return _json(workspace.expected_service(request.query_params.get("plan", "")))

    async def upload(request: Request) -> Response:
        name, length = request.query_params.get("name", ""), int(request.headers.get("content-length", 0))
        with Upload(workspace.folder, name, length) as file:
            async for piece in request.stream():
                file.add(piece)
            return _json(file.keep())

    def download(request: Request) -> Response:
        if (name := request.path_params["name"]) not in get_args(Download):
            raise HTTPException(404)
        data = workspace.download(request.query_params.get("plan", ""), name)
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(data, headers=headers, media_type="application/octet-stream")

    routes = [
        Route("/api/{name}", act, methods=["POST"]),
        Route("/search", watch),
        Route("/expected", expected),
        Route("/upload", upload, methods=["POST"]),
        Route("/download/{name}", download),
        Mount("/report", _Files(directory=REPORT)),
        Mount("/", _Files(directory=STATIC, html=True)),
    ]
    failures = (InputError, ValidationError, ClientDisconnect, OSError, Exception)
    return Starlette(routes=routes, exception_handlers=dict.fromkeys(failures, _failure))


async def _arguments(request: Request) -> dict[str, Any]:
    body = bytearray()
    async for piece in request.stream():
        body += piece
        if len(body) > MOST_REQUEST_BYTES:
            raise HTTPException(413)
    try:
        text = body.decode() or "{}"
        arguments = json.loads(text)
        json.dumps(arguments, ensure_ascii=False).encode()  # half a surrogate pair can't be written to a file
    except (ValueError, RecursionError):
        arguments = None
    if not isinstance(arguments, dict) or "\\u0000" in text:
        raise InputError("The request is not a JSON object of plain text.")
    return arguments


def _json(value: object, status: int = 200) -> Response:
    return Response(to_json(value, inf_nan_mode="null"), status, media_type="application/json")


def _failure(request: Request, error: Exception) -> Response:
    if isinstance(error, InputError):
        status = 409 if isinstance(error, ChangedOnDisk) else 413 if isinstance(error, TooLarge) else 400
        return _json({"problems": error.problems}, status)
    if isinstance(error, ValidationError):
        problems = [f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors()]
        return _json({"problems": problems}, 400)
    if isinstance(error, OSError):
        return _json({"problems": [f"{error.filename}: {error.strerror}"]}, 400)
    return _json({"problems": [f"This is a fault in scheduler: {type(error).__name__}: {error}"]}, 500)
