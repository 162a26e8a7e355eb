"""Protocols with no sessions or rendered PDF: all that the register reads, made quickly."""

from datetime import date

from labs.models import Client, writing
from labs.services import files
from measurements.models import Site
from protocols.services.drafts import new_protocol


def site_of(name="Дом", address="ул. Первая, 1"):
    return Site.objects.create(name=name, address=address, time_zone="Europe/Moscow")


def client_of(name, **fields):
    return Client.objects.create(name=name, legal_address="г. Примерск", **fields)


def row(author, client, site=None, method="gost-23337-2014", **fields):
    with writing():
        return new_protocol(author, method, client, site or site_of(), **fields)


def issued_row(author, client, number, day=date(2025, 3, 3), site=None, **fields):
    pdf = files.put(f"PDF of {number}".encode(), f"Протокол {number}.pdf", "protocols", "application/pdf")
    pdf.save()
    fields = {"state": "issued", "released": True, **fields}
    return row(author, client, site, number=number, issued_on=day, pdf=pdf, **fields)


def found(http, **query):
    return [line.pk for line in http.get("/protocols/", query).context["lines"]]


def allow_days(lab, days):
    lab.reporting_days = days
    lab.save()
