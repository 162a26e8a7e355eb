"""A member at a browser: real HTTP to a real server."""

import http.client
import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from html import unescape
from http.cookies import SimpleCookie
from types import SimpleNamespace

from django.core.files.base import ContentFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.cast import PASSWORD
from tests.services import wait_until

PATIENCE_S = 300
JSON = "application/json"


def at_once(*works):
    """Start all together, and return their results."""
    barrier = threading.Barrier(len(works))

    def run(work):
        barrier.wait(PATIENCE_S)
        return work()

    with ThreadPoolExecutor(len(works)) as pool:
        return list(pool.map(run, works))


class Person:
    def __init__(self, port, login):
        self.port, self.cookies = port, SimpleCookie()
        self._keep_cookies(self.get("/login/"))
        reply = self.post("/login/", email=f"{login}@example.org", password=PASSWORD)
        assert reply.status == 302, reply.text
        self._keep_cookies(reply)

    def _keep_cookies(self, reply):
        for header in reply.headers.get_all("Set-Cookie"):
            self.cookies.load(header)

    def _request(self, method, path, body=None, content_type=None, accept="text/html"):
        headers = {"Accept": accept, "Cookie": "; ".join(f"{name}={item.value}" for name, item in self.cookies.items())}
        if body is not None:
            headers |= {"Content-Type": content_type, "X-CSRFToken": self.cookies["csrftoken"].value}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)) as connection:
            connection.request(method, path, body, headers)
            reply = connection.getresponse()
            content = reply.read()
        text = unescape(content.decode(errors="replace"))
        return SimpleNamespace(
            status=reply.status, headers=reply.headers, body=content, text=text, json=lambda: json.loads(content)
        )

    def get(self, path):
        return self._request("GET", path)

    def post(self, path, accept="text/html", **fields):
        return self._request("POST", path, encode_multipart(BOUNDARY, fields), MULTIPART_CONTENT, accept)

    def attach(self, draft, content):
        return self.post(f"/jobs/{draft['job']}/attachments/", JSON, file=ContentFile(content, "log.txt"))

    def autosave(self, sheet, *changes):
        """Each change is (key, text, the text it was typed over). The answer has all the sheet's values."""
        body = {"version": -1, "changes": [{"key": key, "text": text, "over": [over]} for key, text, over in changes]}
        return self._request("POST", f"{sheet}sync/", json.dumps(body), JSON, JSON)

    def values(self, sheet):
        return self.autosave(sheet).json()["values"]

    def act(self, draft, action):
        reply = self.post(f"/protocols/{draft['id']}/{action}/")
        assert reply.status == 302, reply.text

    def wait_for_worker(self, draft):
        """Poll as the protocol's page does, and return the page."""
        wait_until(lambda: "HX-Refresh" in self.get(f"/protocols/{draft['id']}/progress/").headers, PATIENCE_S)
        return self.get(f"/protocols/{draft['id']}/").text

    def read_for_review(self, draft):
        self.wait_for_worker(draft)
        page = self.get(f"/review/{draft['id']}/").text
        return draft | {"submission": int(re.search(r'name="submission" value="(\d+)"', page)[1])}

    def approve(self, read):
        answers = {"submission": read["submission"], "password": PASSWORD, "confirm_limits": "on"}
        return self.post(f"/review/{read['id']}/approve/", **answers)

    def send_back(self, read):
        return self.post(f"/review/{read['id']}/return/", submission=read["submission"], comment="Проверьте")
