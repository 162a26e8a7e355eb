"""Take a made-up protocol from nothing to a sealed PDF through the API.

    python issue_protocol.py https://noiselab.example.org protocol.pdf

It reads ENGINEER_TOKEN, SUPERVISOR_TOKEN and SUPERVISOR_PASSWORD from the environment. The protocol takes the lab's
next number and cannot be deleted, so run it against a trial installation.
"""

import json
import os
import sys
import time
import uuid
from datetime import date, timedelta
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

OCTAVES = ("31.5", "63", "125", "250", "500", "1000", "2000", "4000", "8000")
# At point 1: three readings and the background, each in octaves and then LA.
READINGS = {
    "p1.r1": (52.3, 47.1, 41.6, 31.2, 24.8, 20.3, 17.1, 14.2, 12.5, 29.4),
    "p1.r2": (51.8, 47.9, 42.2, 30.7, 24.1, 19.8, 16.6, 14.0, 12.9, 29.7),
    "p1.r3": (52.9, 46.8, 41.1, 31.6, 25.2, 20.6, 17.4, 13.7, 12.2, 29.2),
    "p1.b1": (44.0, 35.2, 27.4, 21.0, 16.9, 13.8, 11.2, 9.6, 8.4, 20.6),
}
VISIT = {
    **{"title": "Спальня, ночью", "start": "00:20", "end": "01:05", "period": "night"},
    **{"calibration_before": 94.0, "calibration_after": 94.1, "pressure": 100.4, "temperature": 22, "humidity": 41},
    **{"place": "room", "place_text": "Спальня над тепловым пунктом", "floor": 1, "room_size": "4,5 × 3,6 × 2,7"},
    **{"area": 16.2, "volume": 43.7, "furnished": "yes", "windows_closed": "yes", "vents_open": "no"},
    **{"forced_ventilation": "no", "kind": "steady", "origin": "other", "mode": "maximum", "source_side": "inside"},
    **{"minutes": 2, "settled": "yes", "s1:name": "Насос", "s1:mode": "Непрерывно", "s1:x": 3.2, "s1:y": 1.6},
    **{"p1:name": "1", "p1:description": "В центре комнаты", "p1:height": 1.2, "p1:x": 2.2, "p1:y": 1.8},
}


class Api:
    def __init__(self, server: str, token: str) -> None:
        self.root, self.token = server.rstrip("/") + "/api/v1/", token

    def call(self, method: str, path: str, body: Any = None) -> Any:
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json", "Accept-Language": "en"}
        content = None if body is None else json.dumps(body).encode()
        try:
            with urlopen(Request(self.root + path, content, headers, method=method), timeout=60) as answer:
                return json.load(answer) if answer.headers.get_content_type() == "application/json" else answer.read()
        except HTTPError as error:
            sys.exit(f"{method} {path}: {error.code} {json.load(error)['detail']}")

    def fill(self, sheet: str, cells: dict[str, Any]) -> None:
        held = self.call("GET", sheet)["cells"]
        changes = [{"key": key, "text": str(text), "over": [held.get(key, "")]} for key, text in cells.items()]
        if conflicts := self.call("POST", f"{sheet}cells/", {"changes": changes})["conflicts"]:
            sys.exit(f"Someone else has changed these cells: {conflicts}")

    def wait(self, path: str, is_done: Any) -> Any:
        for _ in range(240):
            if is_done(found := self.call("GET", path)):
                return found
            time.sleep(0.5)
        sys.exit(f"{path} is still waiting. Is the worker running?")


def add_instrument(api: Api, day: date, **fields: Any) -> int:
    made = api.call("POST", "instruments/", {"maker": "Вымышленные приборы", "serial": uuid.uuid4().hex[:8], **fields})
    period = {"valid_from": str(day - timedelta(100)), "valid_until": str(day + timedelta(264))}
    api.call("POST", f"instruments/{made['id']}/verifications/", {"number": "ПРИМЕР/1", **period})
    return made["id"]


def main(server: str, output: str) -> None:
    engineer, supervisor = Api(server, os.environ["ENGINEER_TOKEN"]), Api(server, os.environ["SUPERVISOR_TOKEN"])
    day = date.today() - timedelta(3)

    client = engineer.call("POST", "clients/", {"name": "ООО «Вымышленный заказчик»", "legal_address": "г. Примерск"})
    site = engineer.call("POST", "sites/", {"name": "Квартира № 3", "address": "г. Примерск, пер. Вымышленный, 4"})
    meter = add_instrument(engineer, day, kind="meter", model="Шумомер", accuracy_class=1, filter_class=1, error_db=0.7)
    calibrator = add_instrument(
        engineer, day, kind="calibrator", model="Калибратор", accuracy_class=1, error_db=0.25, nominal_level_db=94
    )
    weather = add_instrument(engineer, day, kind="weather", model="Метеометр", error_text="±0,2 °C; ±2 %")

    order = {"method": "gost-23337-2014", "client": client["id"], "site": site["id"]}
    draft = engineer.call("POST", "protocols/", order)
    protocol = f"protocols/{draft['id']}/"
    details = {"purpose": "Пример работы с API", "basis": "Договор № 1", "basis_date": day, "conformity": 0}
    engineer.fill(f"{protocol}details/", details)
    levels = {
        f"{row}:{column}": level
        for row, spectrum in READINGS.items()
        for column, level in zip((*OCTAVES, "LA"), spectrum, strict=True)
    }
    used = {"meter": meter, "calibrator": calibrator, f"instrument-{weather}": 1}
    engineer.fill(f"sessions/{draft['sessions'][0]}/", {"date": day, **VISIT, **used, **levels})

    submission = engineer.call("POST", f"{protocol}submit/")["id"]
    supervisor.wait(f"submissions/{submission}/", lambda found: not found["pending"])
    approval = {"submission": submission, "password": os.environ["SUPERVISOR_PASSWORD"]}
    supervisor.call("POST", f"{protocol}approve/", approval)
    issued = engineer.wait(protocol, lambda found: found["state"] != "approved")
    if issued["state"] != "issued":
        sys.exit(issued["failure"])
    Path(output).write_bytes(engineer.call("GET", f"{protocol}pdf/"))
    print(f"Protocol {issued['number']} is in {output}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
