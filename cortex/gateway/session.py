"""One connection: its calls in order, its notifications, and the watch on its key."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed
from websockets.frames import CloseCode

from cortex.accounts.authentication import actor_for_header
from cortex.core.errors import Code, DomainError
from cortex.gateway import dispatch, limits, news
from cortex.gateway.call import Downloads
from cortex.gateway.database import Database


@dataclass(eq=False)
class Session:
    socket: ServerConnection
    database: Database
    authorization: str = field(repr=False)
    principal_id: str
    position: int

    async def run(self) -> None:
        downloads = Downloads()
        beside = [asyncio.create_task(self._announce()), asyncio.create_task(self._watch_key())]
        try:
            with suppress(ConnectionClosed):
                # The next message is read only when the last is answered, so TCP holds back a client that runs ahead.
                async for message in self.socket:
                    outcome = await self.database.run(dispatch.respond, self.authorization, downloads, message)
                    await self._send(outcome.messages)
                    if outcome.refusal:
                        await self._close_if_locked_out(outcome.refusal)
        finally:
            for task in beside:
                task.cancel()
            downloads.end(*downloads)

    async def close(self, code: CloseCode, reason: str) -> None:
        try:
            await asyncio.wait_for(self.socket.close(code, reason), limits.CLOSE_SECONDS)
        except TimeoutError:
            self.socket.transport.abort()

    async def _announce(self) -> None:
        with suppress(ConnectionClosed):
            while True:
                end = await self.database.log_beyond(self.position)
                try:
                    texts, self.position = await self.database.run(
                        news.next_news, self.authorization, self.position, end
                    )
                except DomainError as error:
                    if error.code == Code.SERVER_INTERNAL_ERROR:  # Trying the same event again would never end.
                        await self.close(CloseCode.INTERNAL_ERROR, error.code)
                    await asyncio.sleep(limits.KEY_CHECK_SECONDS)
                else:
                    await self._send(texts)

    async def _watch_key(self) -> None:
        while True:
            await asyncio.sleep(limits.KEY_CHECK_SECONDS)
            try:
                await self.database.run(actor_for_header, self.authorization)
            except DomainError as error:
                await self._close_if_locked_out(error)

    async def _close_if_locked_out(self, error: DomainError) -> None:
        if error.code.http_status == 401:
            await self.close(CloseCode.POLICY_VIOLATION, error.code)

    async def _send(self, messages: Iterable[str | bytes]) -> None:
        for message in messages:
            try:
                await asyncio.wait_for(self.socket.send(message), limits.SEND_SECONDS)
            except TimeoutError:
                self.socket.transport.abort()  # It isn't reading, so it wouldn't read a reason either.
                return
