"""Gives a chunked request the length that Django needs: without one, it takes the body for empty."""

from collections.abc import Iterable
from contextlib import suppress
from io import BytesIO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

# It is read before the sender is known, so it stays small. This holds the largest JSON body.
MAX_CHUNKED_MIB = 8


def reading_chunks(application: WSGIApplication) -> WSGIApplication:
    """A body that is larger, or breaks off, keeps its `Transfer-Encoding`, for which `body_limit` refuses it."""

    def read_first(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if is_chunked(environ) and environ.get("wsgi.input_terminated"):
            limit = MAX_CHUNKED_MIB * 2**20
            with suppress(OSError):
                if len(body := environ["wsgi.input"].read(limit + 1)) <= limit:
                    del environ["HTTP_TRANSFER_ENCODING"]
                    environ |= {"wsgi.input": BytesIO(body), "CONTENT_LENGTH": str(len(body))}
        return application(environ, start_response)

    return read_first


def is_chunked(environ: WSGIEnvironment) -> bool:
    return "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower()
