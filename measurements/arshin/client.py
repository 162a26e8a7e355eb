"""Requests to the register: one at a time, well apart, each within a deadline and a size."""

import asyncio
import json
import time
from collections.abc import Callable
from email.utils import parsedate_to_datetime
from typing import Any

import aiohttp

# The service allows two requests a second.
PAUSE_S = 1.2
TIMEOUT_S = 20
# Before the second and the third try.
RETRY_WAITS_S = (3, 10)
# A longer `Retry-After` ends the look-up, and the next one waits for it.
MAX_WAIT_S = 20
MAX_RETRY_AFTER_S = 24 * 3600
MAX_BYTES = 2**21


class RegisterError(Exception):
    pass


class Unavailable(RegisterError):
    """No answer, or one that says to come back later."""

    def __init__(self, cause: str, wait_s: float = 0) -> None:
        super().__init__(cause)
        self.wait_s = wait_s


class Unreadable(RegisterError):
    """An answer that holds no result: a refusal, a web page, or `{status, message}`."""


class Client:
    """`before_request` may raise to stop it."""

    def __init__(self, base_url: str, before_request: Callable[[], object]) -> None:
        self.base_url, self.before_request = base_url.rstrip("/"), before_request
        self._quiet_until = 0.0

    def result(self, path: str, **query: str | int) -> dict[str, Any]:
        for wait_s in RETRY_WAITS_S:
            try:
                return self._ask(path, query)
            except Unavailable as error:
                if error.wait_s > MAX_WAIT_S:
                    raise
                self._quiet_until = time.monotonic() + max(PAUSE_S, wait_s, error.wait_s)
        return self._ask(path, query)

    def wait(self) -> None:
        time.sleep(max(0, self._quiet_until - time.monotonic()))

    def _ask(self, path: str, query: dict[str, str | int]) -> dict[str, Any]:
        self.wait()
        self.before_request()
        try:
            body = asyncio.run(_get(f"{self.base_url}/{path}", query))
        except (TimeoutError, aiohttp.ClientError) as error:
            raise Unavailable(type(error).__name__) from error
        finally:
            self._quiet_until = time.monotonic() + PAUSE_S
        try:
            answer = json.loads(body)
        except (ValueError, RecursionError):
            raise Unreadable("not JSON") from None
        if not isinstance(answer, dict) or not isinstance(answer.get("result"), dict):
            raise Unreadable("no result")
        return answer["result"]


async def _get(url: str, query: dict[str, str | int]) -> bytes:
    async with (
        asyncio.timeout(TIMEOUT_S),
        aiohttp.ClientSession(headers={"Accept": "application/json"}) as session,
        session.get(url, params=query, allow_redirects=False) as response,
    ):
        if response.status in (408, 429) or response.status >= 500:
            raise Unavailable(f"HTTP {response.status}", _retry_after_s(response.headers.get("Retry-After", "")))
        if response.status != 200:
            raise Unreadable(f"HTTP {response.status}")
        body = bytearray()
        async for chunk in response.content.iter_any():
            body += chunk
            if len(body) > MAX_BYTES:
                raise Unreadable("too large")
    return bytes(body)


def _retry_after_s(header: str) -> float:
    """Seconds or an HTTP date."""
    try:
        seconds = int(header) if header.isdecimal() else parsedate_to_datetime(header).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0
    return min(max(seconds, 0), MAX_RETRY_AFTER_S)
