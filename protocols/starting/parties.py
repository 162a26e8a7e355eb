"""A job's client and site: chosen, or made in place."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labs.forms.base import time_zone_field
from labs.models import Client
from measurements.models import Site
from protocols.forms import PartiesForm


def _like(model: Any, name: str, **options: Any) -> forms.Field:
    field = model._meta.get_field(name)
    return field.formfield(required=False, validators=field._validators, **options)


class NewPartiesForm(PartiesForm):
    client_name = _like(Client, "name", label=_("Name of the company or person"))
    is_private = forms.BooleanField(label=_("A private person"), required=False)
    client_address = _like(Client, "legal_address", label=_("Legal address, or a person's address"))
    inn = _like(Client, "inn")
    ogrn = _like(Client, "ogrn")
    contacts = _like(Client, "contacts")
    same_address = forms.BooleanField(label=_("At the client's address"), required=False)
    site_address = _like(Site, "address", label=_("Address of the site"))
    site_name = _like(Site, "name", label=_("Name of the site"))
    time_zone = time_zone_field(required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, label in (("client", _("A new client")), ("site", _("A new site"))):
            self.fields[name].required = False
            self.fields[name].empty_label = label  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        """Puts rows that are not saved yet under `client` and `site`, where none was chosen."""
        data = self.cleaned_data
        if "client" in data and not data["client"]:
            data["client"] = self._new_client(data)
        if "site" in data and not data["site"]:
            data["site"] = self._new_site(data)
        return data

    def _new_client(self, data: dict[str, Any]) -> Client:
        name = self._needed("client_name", gettext("Give the new client's name, or choose a client."))
        client = Client(name=name, **{key: data.get(key, "") for key in ("inn", "ogrn", "contacts")})
        if data["is_private"]:
            client.kind, client.actual_address = Client.Kind.PERSON, data.get("client_address", "")
        else:
            client.legal_address = self._needed("client_address", gettext("A company needs its legal address."))
        for other in Client.objects.filter(name=name, archived=False):
            if (client.inn and other.inn == client.inn) or _alike(_address_of(other), _address_of(client)):
                self.add_error("client_name", gettext("The laboratory has this client already: choose it above."))
                break
        return client

    def _new_site(self, data: dict[str, Any]) -> Site:
        name = self._needed("site_name", gettext("Give the new site's name, or choose a site."))
        if not data["same_address"]:
            address = self._needed("site_address", gettext("Give the site's address, or tick that it is the client's."))
        elif not (address := _address_of(data.get("client") or Client())):
            self.add_error("same_address", gettext("The client has no address. Give theirs, or the site's."))
        if any(_alike(other.address, address) for other in Site.objects.filter(name=name, archived=False)):
            self.add_error("site_name", gettext("The laboratory has this site already: choose it above."))
        return Site(name=name, address=address, time_zone=data.get("time_zone") or self.initial["time_zone"])

    def _needed(self, name: str, message: str) -> str:
        if self.cleaned_data.get(name) == "":
            self.add_error(name, message)
        return self.cleaned_data.get(name, "")

    def save(self) -> tuple[Client, Site]:
        client, site = self.cleaned_data["client"], self.cleaned_data["site"]
        for row in (client, site):
            if not row.pk:
                row.save()
        return client, site


def _address_of(client: Client) -> str:
    return client.actual_address or client.legal_address


def _alike(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()
