import re
from datetime import timedelta

import pytest
from django.test import Client as HttpClient
from django.utils import timezone

from labs.errors import Refused
from labs.models import AuditRecord
from labs.scope import no_lab
from labs.services.audit_check import check_chain
from noiselab.web.logs import masked
from protocols.models import ShareLink
from protocols.services import sharing
from protocols.services.amendments import withdraw
from tests.api.calls import api_as
from tests.builders import indoor_draft, issued
from tests.cast import http_as
from tests.issued.steps import amendment_of, page

NOTHING = "No link has been emailed, and the client has downloaded nothing."


def visit(url, http=None):
    with no_lab():
        return (http or HttpClient()).get(url, headers={"Accept-Language": "en"})


def staff_page(protocol):
    return page(protocol.author, "protocol", protocol.pk)


def test_a_link_gives_its_own_protocol_and_the_page_tells_only_what_happened(protocol, engineer, outsider):
    other = issued(indoor_draft(engineer, protocol.client))
    http_as(engineer).post(f"/protocols/{protocol.pk}/share/", {"days": 30, "copy": ""})
    url = ShareLink.objects.get().url
    assert url in staff_page(protocol)
    assert protocol.number in visit(url).text and other.number not in visit(url).text
    assert b"".join(visit(url + "pdf/", http_as(engineer)))
    assert NOTHING in staff_page(protocol)

    for http in (None, http_as(outsider)):
        assert b"".join(visit(url + "pdf/", http)) == f"%PDF {protocol.number}".encode()
    assert NOTHING not in staff_page(protocol) and "downloads: 2" in staff_page(protocol)
    assert NOTHING in staff_page(other)
    assert [visit(url + part).status_code for part in ("signature/", "attachments/1/")] == [404, 404]
    assert check_chain().problems == []


def test_an_accounts_download_is_shown(protocol, client_member):
    assert b"".join(http_as(client_member).get(f"/portal/{protocol.token}/pdf/"))
    assert "client@example.org" in staff_page(protocol) and NOTHING not in staff_page(protocol)


def test_the_token_is_long_and_is_neither_stored_nor_logged(protocol, engineer):
    url = sharing.share(engineer, protocol).url
    token = url.split("/")[-2]
    assert len(token) >= 43
    assert token not in f"{list(ShareLink.objects.values())} {list(AuditRecord.objects.values())} {masked(url)}"
    assert visit(url.replace(token, protocol.token)).status_code == 404


def test_a_link_ends_when_it_expires_or_is_revoked(protocol, engineer):
    expired, revoked = (sharing.share(engineer, protocol, 1) for _ in range(2))
    urls = [expired.url, revoked.url]
    assert timedelta(hours=23) < expired.expires_at - timezone.now() <= timedelta(days=1)
    ShareLink.objects.filter(pk=expired.pk).update(expires_at=timezone.now())
    http_as(engineer).post(f"/links/{revoked.pk}/revoke/")
    for answer in (visit(url + part) for url in urls for part in ("", "pdf/")):
        assert answer.status_code == 404 and protocol.number not in answer.text
    assert "Link expired on" in staff_page(protocol) and "Link revoked on" in staff_page(protocol)


def test_a_withdrawn_or_replaced_protocol_is_not_handed_out(protocol, engineer, supervisor):
    url = sharing.share(engineer, protocol).url
    draft = amendment_of(protocol)
    assert visit(url + "pdf/").status_code == 200
    amendment = issued(draft)
    answer = visit(url + "pdf/")
    assert answer.status_code == 410 and f"Replaced by No. {amendment.number}" in answer.text
    assert amendment.token not in answer.text and '/pdf/" rel' not in answer.text

    url = sharing.share(engineer, amendment).url
    withdraw(supervisor, amendment, "Прибор неисправен")
    assert visit(url + "pdf/").status_code == 410 and "Прибор неисправен" in visit(url).text
    for ended in (protocol, amendment):
        with pytest.raises(Refused, match="in force"):
            sharing.share(engineer, ended)


def test_no_link_to_a_draft_or_to_one_that_waits_for_its_signature(waiting, engineer):
    for unseen in (waiting, indoor_draft(engineer, waiting.client)):
        with pytest.raises(Refused, match="in force"):
            sharing.share(engineer, unseen)


def test_by_email(protocol, engineer, settings, mailoutbox, monkeypatch):
    def send(email):
        return http_as(engineer).post(f"/protocols/{protocol.pk}/share/", {"days": 7, "email": email}, follow=True).text

    settings.EMAIL_HOST = "mail.invalid"
    assert 'value="ivan@"' in send("ivan@") and not ShareLink.objects.exists()
    assert "Emailed to ivan@example.org" in send("ivan@example.org")
    (letter,) = mailoutbox
    assert letter.to == ["ivan@example.org"] and protocol.number in letter.subject
    assert visit(re.search(r"http\S+", letter.body)[0]).status_code == 200
    assert sharing.usual_email(protocol) == "ivan@example.org"

    def refuse(message):
        raise OSError("refused")

    monkeypatch.setattr("protocols.services.sharing.EmailMessage.send", refuse)
    text = send("olga@example.org")
    assert "Email not sent" in text and "Emailed to olga" not in text


def test_the_api(protocol, engineer, monkeypatch):
    api, url = api_as(engineer), f"/api/v1/protocols/{protocol.pk}/"

    def create(**body):
        return api.post(url + "links/", body, content_type="application/json")

    monkeypatch.setattr(sharing, "MAX_OPEN_LINKS", 1)
    assert "days" in create(days=366).json()["fields"]
    assert "sends no email" in create(email="ivan@example.org").json()["detail"]
    link = create().json()
    assert "at most 1" in create().json()["detail"]
    assert b"".join(visit(link["url"] + "pdf/"))
    (download,) = api.get(url + "downloads/").json()["downloads"]
    assert (download["link"], download["count"]) == (link["id"], 1)
    assert api.delete(f"/api/v1/links/{link['id']}/").status_code == 204
    assert api.get(url + "links/").json()["results"][0]["url"] is None
