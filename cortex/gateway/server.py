"""The listening side: a few plain HTTP routes, and a session for each WebSocket that brings a key."""

import asyncio
import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from socket import socket
from threading import Thread
from typing import Any

from websockets.asyncio.server import Server, ServerConnection, serve
from websockets.frames import CloseCode
from websockets.http11 import Request, Response

from cortex.core.errors import Code, DomainError, not_found
from cortex.events import feed
from cortex.gateway import dispatch, limits, news
from cortex.gateway.database import Database
from cortex.gateway.schemas import catalogue
from cortex.gateway.session import Session

PROXY_PREFIX = "/gateway"

# At DEBUG the library logs every header, the key included.
_library_log = logging.getLogger("cortex.gateway.websockets")
_library_log.setLevel(logging.WARNING)


@contextmanager
def serving(listener: socket) -> Iterator[None]:
    """Serve from a thread for the length of the block. Calls in progress finish before it ends."""
    gateway, loop = Gateway(), asyncio.new_event_loop()
    thread = Thread(target=loop.run_forever, name="gateway-loop", daemon=True)
    thread.start()
    try:
        server = asyncio.run_coroutine_threadsafe(gateway.start(listener), loop).result()
        try:
            yield
        finally:
            asyncio.run_coroutine_threadsafe(gateway.stop(server), loop).result()
    finally:
        gateway.database.close()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()


class Gateway:
    def __init__(self) -> None:
        self.database = Database()
        self._sessions: dict[ServerConnection, Session] = {}

    async def start(self, listener: socket) -> Server:
        self._following = asyncio.create_task(self.database.follow_log())
        return await serve(
            lambda connection: self._sessions[connection].run(),
            sock=listener,
            process_request=self._greet,
            compression=None,  # Files are mostly compressed already, and it would run on the event loop.
            max_size=limits.MAX_MESSAGE_BYTES,
            max_queue=limits.MAX_WAITING_MESSAGES,
            close_timeout=limits.CLOSE_SECONDS,
            server_header=None,
            logger=_library_log,
        )

    async def stop(self, server: Server) -> None:
        server.close(close_connections=False)
        sessions = [self._sessions[connection] for connection in server.connections]
        await asyncio.gather(*(session.close(CloseCode.GOING_AWAY, "The gateway is stopping.") for session in sessions))
        await server.wait_closed()
        self._following.cancel()
        await asyncio.wait([self._following])

    async def _greet(self, connection: ServerConnection, request: Request) -> Response | None:
        """An answer over HTTP, or None to go on to a WebSocket."""
        path = request.path.partition("?")[0].removeprefix(PROXY_PREFIX).strip("/")
        hints: dict[str, Any] = {}
        try:
            if path:
                return _json(connection, 200, await self._document(path))
            await self._admit(connection, ", ".join(request.headers.get_all("Authorization")), hints)
        except DomainError as error:
            body = {"code": error.code, "message": error.message, "details": list(map(asdict, error.details))}
            response = _json(connection, error.code.http_status, {"error": body})
            if response.status_code == 401:
                response.headers["WWW-Authenticate"] = "Bearer"
            if response.status_code in (429, 503):
                response.headers["Retry-After"] = str(hints.get("retry_after_seconds", 2))
            return response
        return None

    async def _document(self, path: str) -> object:
        match path.removesuffix(".json").split("/"):
            case ["healthz"]:
                return {"status": "ok"}
            case ["readyz"]:
                await self.database.run(feed.last_position)
                return {"status": "ok"}
            case ["schemas"]:
                return catalogue()
            case ["schemas", name] if name in catalogue()["schemas"]:
                return catalogue()["schemas"][name]
        raise not_found("route")

    async def _admit(self, connection: ServerConnection, authorization: str, hints: dict[str, Any]) -> None:
        actor = await self.database.run(dispatch.admit, authorization, hints)
        position = await self.database.run(news.end_of_log)
        if sum(session.principal_id == actor.id for session in self._sessions.values()) >= limits.MAX_CONNECTIONS_EACH:
            message = f"You have {limits.MAX_CONNECTIONS_EACH} connections. Close one first."
            raise DomainError(Code.RATE_LIMIT_EXCEEDED, message)
        if len(self._sessions) >= limits.MAX_CONNECTIONS:
            raise DomainError(Code.SERVER_UNAVAILABLE, f"The gateway has its {limits.MAX_CONNECTIONS} connections.")
        self._sessions[connection] = Session(connection, self.database, authorization, actor.id, position)
        # One task runs the handshake and then the session, so its end frees the place even if the handshake fails.
        if task := asyncio.current_task():
            task.add_done_callback(lambda _: self._sessions.pop(connection))


def _json(connection: ServerConnection, status: int, body: object) -> Response:
    response = connection.respond(status, json.dumps(body) + "\n")
    del response.headers["Content-Type"]
    response.headers["Content-Type"] = "application/json"
    return response
