"""Receiving a user's file, and sending those that the studio has made."""

from __future__ import annotations

import mimetypes
import shutil

from fastapi import FastAPI, Request
from fastapi.responses import FileResponse, PlainTextResponse, Response
from starlette.requests import ClientDisconnect

from texcore.studio.workspace import MOST_UPLOAD_BYTES, UPLOAD_LIMIT, Workspace

TOO_LARGE = f"That is over the studio's limit of {UPLOAD_LIMIT}. The command line has none."


def add_routes(app: FastAPI, workspace: Workspace) -> None:
    @app.put(f"{workspace.prefix}/upload")
    async def upload(request: Request, name: str = "") -> Response:
        length = request.headers.get("content-length", "")
        if not length.isdecimal() or "transfer-encoding" in request.headers:
            return PlainTextResponse("The upload did not state its size.", 411)
        if int(length) > MOST_UPLOAD_BYTES:
            return PlainTextResponse(TOO_LARGE, 413)
        path = workspace.place_for(name)
        try:
            with path.open("wb") as file:
                async for chunk in request.stream():
                    file.write(chunk)
        except (OSError, ClientDisconnect) as error:
            shutil.rmtree(path.parent)
            cause = getattr(error, "strerror", None) or "the upload was cut short"
            return PlainTextResponse(f"The file could not be stored: {cause}.", 507)
        workspace.uploads[path.parent.name] = path
        return PlainTextResponse(path.parent.name)

    @app.get(f"{workspace.prefix}/files/{{key}}")
    async def file(key: str) -> Response:
        content = workspace.published(key)
        if content is None:
            return PlainTextResponse("There is no such file.", 404)
        kind = mimetypes.guess_type(key)[0] or "application/octet-stream"
        if isinstance(content, bytes):
            return Response(content, media_type=kind)
        return FileResponse(content, media_type=kind)
