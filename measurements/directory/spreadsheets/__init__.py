"""Instruments, clients and limit sets from a spreadsheet: read, check every row, then save all of them or none."""

from measurements.directory.spreadsheets.base import Importer
from measurements.directory.spreadsheets.clients import ClientImporter
from measurements.directory.spreadsheets.instruments import InstrumentImporter
from measurements.directory.spreadsheets.limits import LimitImporter

IMPORTERS: dict[str, type[Importer]] = {
    "instruments": InstrumentImporter,
    "clients": ClientImporter,
    "limits": LimitImporter,
}
