from urllib.parse import urlsplit

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, HttpResponseRedirect, QueryDict
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from labs.access import MemberRequest, allow
from labs.forms.lab import ClientForm
from labs.models import STAFF, Client
from labs.views.helpers import posted, safe_next

SEARCHED = ("name", "inn", "ogrn", "legal_address", "actual_address", "contacts")


@allow(STAFF)
def client_list(request: MemberRequest) -> HttpResponse:
    query, archived = request.GET.get("q", "")[:200], request.GET.get("archived") == "1"
    clients = Client.objects.filter(archived=archived).order_by("name", "pk").values("pk", *SEARCHED)
    # Matched here because SQLite folds the case of Latin letters only.
    words = _folded(query).split()
    found = [row for row in clients if _has_all(" ".join(row[name] for name in SEARCHED), words)] if words else clients
    page = Paginator(found, 50).get_page(request.GET.get("page"))
    return render(request, "labs/clients.html", {"page": page, "query": query, "archived": archived})


@allow(STAFF)
def new(request: MemberRequest) -> HttpResponse:
    form, target = ClientForm(posted(request)), safe_next(request)
    if form.commit():
        messages.success(request, _("The client is added."))
        return HttpResponseRedirect(_with_client(target, form.instance) if target else reverse("clients"))
    context = {"title": _("New client"), "form": form, "cancel_url": target or reverse("clients")}
    return render(request, "form_page.html", context)


@allow(STAFF)
def edit(request: MemberRequest, pk: int) -> HttpResponse:
    client, target = get_object_or_404(Client, pk=pk), safe_next(request) or reverse("clients")
    title = client.name
    form = ClientForm(posted(request), instance=client)
    if form.commit():
        messages.success(request, _("The changes are saved."))
        return HttpResponseRedirect(target)
    return render(request, "labs/client.html", {"title": title, "form": form, "client": client, "cancel_url": target})


def _folded(text: str) -> str:
    return text.casefold().replace("ё", "е")


def _has_all(text: str, words: list[str]) -> bool:
    return all(map(_folded(text).__contains__, words))


def _with_client(target: str, client: Client) -> str:
    parts = urlsplit(target)
    query = QueryDict(parts.query, mutable=True)
    query["client"] = str(client.pk)
    return parts._replace(query=query.urlencode()).geturl()
