"""Templates of the commonest jobs. The numbers of points are the least that 6.1 and 6.4 ask for."""

from django.utils.translation import gettext_lazy as _

from measurements.entry.common.presets import Preset

# What only the visit can tell, though the sheet keeps it for a copy of the session.
OBSERVED = ("minutes", "settled", "cycles", "impulses", "all_impulses")

# Places of the starter limits.
FLATS = "Жилые комнаты квартир"
TERRITORY = "Территории, прилегающие к жилым домам"

_SOURCE = {"weighting": "slow", "tonal": "0", "subject": "source", "mode": "maximum"}
_ROOM = {"place": "room", "furnished": "yes", "windows_closed": "yes", "vents_open": "no", "forced_ventilation": "no"}
_EQUIPMENT = {"kind": "steady", "origin": "other", "source_side": "inside"}
_OUTDOORS = {**_SOURCE, "kind": "fluctuating", "maximum": "largest", "windscreen": "1"}
_FACADE = {**_OUTDOORS, "place": "near_building", "place_text": "Территория перед фасадом жилого дома"}
_ZONE = {**_OUTDOORS, "place": "zone_boundary", "origin": "industrial", "subject": "total"}

PRESETS = (
    Preset(
        key="flat",
        title=_("A flat"),
        purpose="Оценка шума в жилом помещении",
        site="Квартира",
        sessions=[{**_ROOM, **_SOURCE, **_EQUIPMENT, "place_text": "Жилая комната квартиры"}],
        points=3,
        limit=FLATS,
        is_private=True,
    ),
    Preset(
        key="facade",
        title=_("A façade"),
        purpose="Оценка шума на территории, прилегающей к жилому дому",
        site="Жилой дом",
        sessions=[{**_FACADE, "origin": "other"}],
        points=3,
        limit=TERRITORY,
    ),
    Preset(
        key="zone",
        title=_("A protection zone, day and night"),
        purpose="Контроль шума на границе санитарно-защитной зоны",
        site="Санитарно-защитная зона",
        sessions=[
            {**_ZONE, "title": "День", "period": "day", "place_text": "Граница санитарно-защитной зоны"},
            {**_ZONE, "title": "Ночь", "period": "night"},
        ],
        points=4,
        limit=TERRITORY,
        limit_hint=_(
            "Noiselab has no source for the limits at a zone's boundary, and offers those for territory next to "
            "dwellings. To print another name, copy that row under Limits."
        ),
    ),
    Preset(
        key="traffic",
        title=_("Traffic"),
        purpose="Оценка шума автотранспорта на территории, прилегающей к жилому дому",
        site="Жилой дом",
        sessions=[
            {**_FACADE, "origin": "road", "subject": "total", "mode": "single", "s1:name": "Движение автотранспорта"}
        ],
        points=3,
        limit=TERRITORY,
    ),
)
