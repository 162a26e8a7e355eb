"""Bodies that come in chunks, or slowly."""

import json
import os
import re
import socket
from contextlib import ExitStack, closing
from http.client import HTTPConnection, HTTPResponse
from io import BytesIO

import pytest
from django.core.handlers.wsgi import WSGIRequest
from django.test import Client, RequestFactory

from noiselab.web.chunked import reading_chunks
from tests.services import ROOT, Process, program, request, spare_port

MIB = 2**20
TOKEN = """
from tests.operations.sample import *
from labs.models import Member
from tests.api.calls import token_of
fill()
with in_lab(1):
    print(token_of(Member.objects.get()))
"""


class BreaksOff(BytesIO):
    def read(self, size):
        raise ConnectionResetError


def as_django_sees(stream, **more):
    chunked = {"wsgi.input": stream, "wsgi.input_terminated": True, "HTTP_TRANSFER_ENCODING": "Chunked"}
    environ = RequestFactory().generic("PATCH", "/").environ | chunked | more
    return reading_chunks(lambda environ, start: WSGIRequest(environ))(environ, None)


@pytest.mark.parametrize("size", [0, 1, 8 * MIB])
def test_a_chunked_body_is_read(size):
    seen = as_django_sees(BytesIO(b"x" * size))
    assert (len(seen.read()), seen.headers.get("Transfer-Encoding")) == (size, None)


def test_a_chunked_body_that_cannot_be_read_whole_is_refused(db):
    unread = [
        as_django_sees(BytesIO(b"x" * (8 * MIB + 1))),
        as_django_sees(BreaksOff()),
        as_django_sees(BytesIO(b"x"), **{"wsgi.input_terminated": False}),
    ]
    for seen in unread:
        answer = Client().patch("/api/v1/lab/", headers={"Transfer-Encoding": seen.headers["Transfer-Encoding"]})
        assert (answer.status_code, answer.json()["error"]) == (411, "length-required")


def test_a_chunked_patch_sent_straight_to_the_server(installation):
    headers = {"Authorization": f"Bearer {installation.python(TOKEN)}", "Content-Type": "application/json"}
    web = installation.web()

    def phone():
        return web.get("/api/v1/lab/", headers).json()["phone"]

    assert request(web.port, "/api/v1/lab/", "PATCH", iter([b'{"phone"', b': "12"}']), headers).status == 200
    assert phone() == "12"

    with closing(HTTPConnection("127.0.0.1", web.port, timeout=60)) as cut:
        cut.request("PATCH", "/api/v1/lab/", b'f\r\n{"phone": "34"}\r\n', headers | {"Transfer-Encoding": "chunked"})
        cut.sock.shutdown(socket.SHUT_WR)
        assert cut.getresponse().status == 411
    assert phone() == "12"


class Nginx(Process):
    """The lines of docs/operations.md, with only the port changed."""

    def __init__(self, web):
        super().__init__(ready_text="start worker process ")
        self.port = spare_port()
        lines = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.DOTALL)[1]
        folders = "".join(f"{kind}_temp_path {kind}; " for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        server = f"server {{ listen 127.0.0.1:{self.port}; {lines.replace(':8000', f':{web.port}')} }}"
        user = "user root; " if os.geteuid() == 0 else ""  # Otherwise its worker could not enter the folder.
        main = f"{user}daemon off; pid pid; error_log stderr notice; events {{}}"
        (self.folder / "nginx.conf").write_text(f"{main} http {{ access_log off; {folders}{server} }}")
        self.command = [program("nginx"), "-p", self.folder, "-e", "stderr", "-c", "nginx.conf"]


@pytest.mark.services
def test_pages_answer_during_fifty_slow_uploads(installation):
    token = installation.python(TOKEN)
    nginx = installation.enter_context(Nginx(installation.web()))
    body = json.dumps({"phone": "56"}).encode().ljust(200_000)
    head = (
        f"PATCH /api/v1/lab/ HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {token}\r\n"
        f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
    )
    with ExitStack() as stack:
        phones = [stack.enter_context(socket.create_connection(("127.0.0.1", nginx.port), 60)) for _ in range(50)]
        for phone in phones:
            phone.sendall(head.encode())
        # No upload goes on until the page has answered, so they are as slow as any phone.
        for start in range(0, len(body), 20_000):
            assert request(nginx.port, "/v/").status == 200
            for phone in phones:
                phone.sendall(body[start : start + 20_000])
        for phone in phones:
            with HTTPResponse(phone) as answer:
                answer.begin()
                assert (answer.status, json.load(answer)["phone"]) == (200, "56")
