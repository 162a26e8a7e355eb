"""Time zones as a select offers them."""

from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

RUSSIAN_ZONES = {
    "Europe/Kaliningrad": gettext_lazy("Kaliningrad"),
    "Europe/Moscow": gettext_lazy("Moscow"),
    "Europe/Kirov": gettext_lazy("Kirov"),
    "Europe/Volgograd": gettext_lazy("Volgograd"),
    "Europe/Astrakhan": gettext_lazy("Astrakhan"),
    "Europe/Samara": gettext_lazy("Samara"),
    "Europe/Saratov": gettext_lazy("Saratov"),
    "Europe/Ulyanovsk": gettext_lazy("Ulyanovsk"),
    "Asia/Yekaterinburg": gettext_lazy("Yekaterinburg"),
    "Asia/Omsk": gettext_lazy("Omsk"),
    "Asia/Novosibirsk": gettext_lazy("Novosibirsk"),
    "Asia/Barnaul": gettext_lazy("Barnaul"),
    "Asia/Tomsk": gettext_lazy("Tomsk"),
    "Asia/Novokuznetsk": gettext_lazy("Novokuznetsk"),
    "Asia/Krasnoyarsk": gettext_lazy("Krasnoyarsk"),
    "Asia/Irkutsk": gettext_lazy("Irkutsk"),
    "Asia/Chita": gettext_lazy("Chita"),
    "Asia/Yakutsk": gettext_lazy("Yakutsk"),
    "Asia/Khandyga": gettext_lazy("Khandyga"),
    "Asia/Vladivostok": gettext_lazy("Vladivostok"),
    "Asia/Ust-Nera": gettext_lazy("Ust-Nera"),
    "Asia/Magadan": gettext_lazy("Magadan"),
    "Asia/Sakhalin": gettext_lazy("Sakhalin"),
    "Asia/Srednekolymsk": gettext_lazy("Srednekolymsk"),
    "Asia/Kamchatka": gettext_lazy("Kamchatka"),
    "Asia/Anadyr": gettext_lazy("Anadyr"),
}


@cache
def _other_zones() -> list[str]:
    return sorted(available_timezones() - {*RUSSIAN_ZONES, "localtime", "Factory"})


def time_zone_choices() -> list[tuple[str, list[tuple[str, str]]]]:
    russian = [
        (zone, f"{city} (UTC{datetime.now(ZoneInfo(zone)):%z}"[:-2] + ")") for zone, city in RUSSIAN_ZONES.items()
    ]
    return [(_("Russia"), russian), (_("Other time zones"), [(zone, zone) for zone in _other_zones()])]
