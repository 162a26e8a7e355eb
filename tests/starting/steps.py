"""Posting the start forms as a browser does: with all that they showed."""

from html.parser import HTMLParser

from django.urls import reverse

from protocols.models import Protocol
from tests.cast import http_as

NEW = reverse("protocol-new")
COMPANY = {"client_name": "ООО «Новое»", "client_address": "г. Примерск, ул. Новая, 1", "same_address": "on"}


class Shown(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.values, self.open, self.inside = {}, None, False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.inside = given.get("class") == "starting" if tag == "form" else self.inside
        if not self.inside:
            return
        if tag == "input" and (given.get("type") != "checkbox" or "checked" in given):
            self.values[given["name"]] = given.get("value", "on" if "checked" in given else "")
        elif tag in ("select", "textarea"):
            self.open = given["name"]
        elif tag == "option" and ("selected" in given or self.open not in self.values):
            self.values[self.open] = given["value"]

    def handle_data(self, data):
        if self.inside and self.lasttag == "textarea" and self.open:
            self.values[self.open] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        self.open = None if tag in ("select", "textarea") else self.open


def shown(response):
    return Shown(response.text).values


def send(member, url, **typed):
    """`__` stands for a hyphen in a name."""
    http = http_as(member)
    values = shown(http.get(url)) | {name.replace("__", "-"): text for name, text in typed.items()}
    return http.post(url.partition("?")[0], values)


def started(member, template, **typed):
    response = send(member, f"{NEW}?template={template}", **{"go": "confirm", **COMPANY, **typed})
    assert response.status_code == 302, response.context["form"].errors
    return Protocol.objects.first()


def cells(protocol):
    return [session.values for session in protocol.job.sessions.all()]
