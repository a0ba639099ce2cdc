"""The event loop's way to the database: a fixed number of threads, each with a connection of its own."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ParamSpec, TypeVar

from django.db import close_old_connections

from cortex.core.errors import DomainError
from cortex.gateway import limits, news, rpc

P = ParamSpec("P")
T = TypeVar("T")

logger = logging.getLogger(__name__)


class Database:
    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(limits.DATABASE_THREADS, "gateway")
        self._polled = asyncio.Condition()
        self._end = 0

    async def run(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Whatever goes wrong is raised as a DomainError."""

        def in_thread() -> T:
            try:
                close_old_connections()  # As before a request: this is what replaces a broken connection.
                return work(*args, **kwargs)
            except Exception as error:
                raise rpc.refusal_for(error) from None

        return await asyncio.get_running_loop().run_in_executor(self._threads, in_thread)

    async def follow_log(self) -> None:
        """One poll serves every connection."""
        is_failing = False
        while True:
            try:
                self._end = await self.run(news.end_of_log)
            except DomainError as error:
                if not is_failing:
                    logger.warning("Notifications wait. %s", error.message)
                is_failing = True
            else:
                is_failing = False
                async with self._polled:
                    self._polled.notify_all()
            await asyncio.sleep(limits.LOG_POLL_SECONDS)

    async def log_beyond(self, position: int) -> int:
        """Wait until the log has grown past this position, and give its end."""
        async with self._polled:
            await self._polled.wait_for(lambda: self._end > position)
        return self._end

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
