"""A local stand-in for «Аршин», with every trap that its clients are known to meet. All its records are made up."""

import json
import random
import re
import threading
import time
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

TYPE = "24319-05"
HTML = (200, {"Content-Type": "text/html"}, "<html><body>Ведутся технические работы</body></html>")
MESSAGE = (200, {}, json.dumps({"status": "Internal Server Error", "message": "Повторите запрос позже"}))
DROP, HANG = "drop", "hang"


class StandIn(ThreadingHTTPServer):
    """`script` holds what the next requests get in place of their answers; None lets one through.

    A request sooner than `min_gap_s` after the last gets 429, and is counted in `hurried`.
    """

    daemon_threads = True

    def __init__(self, min_gap_s=0.0):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/fundmetrology/eapi"
        self.items, self.details, self.script, self.requests = [], {}, [], []
        self.min_gap_s, self.hurried, self.last_at = min_gap_s, 0, 0.0
        self.released, self.random = threading.Event(), random.Random(1)

    def __enter__(self):
        threading.Thread(target=self.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        return self

    def __exit__(self, *error):
        self.released.set()
        self.shutdown()
        self.server_close()

    def add(self, day, serial="0001", *, fit=True, type_number=TYPE, iso=False, omit=(), shape="singleMI"):
        """Returns the record's id. `omit` names keys that only its details have."""
        n = 400_000_001 + len(self.items)
        number = f"{'С' if fit else 'И'}-ДЕМО/{day:%d-%m-%Y}/{n}"
        form = "%Y-%m-%dT00:00:00Z" if iso else "%d.%m.%Y"
        until = date.fromordinal(day.toordinal() + 364).strftime(form) if fit else None
        title = "Шумомеры вымышленные" if type_number == TYPE else "Счётчики воды вымышленные"
        item = {
            **{"vri_id": f"1-{n}", "org_title": "ФБУ «Вымышленный ЦСМ»", "mit_number": type_number, "mit_title": title},
            **{"mit_notation": "ДЕМО-1", "mi_modification": "ДЕМО-1", "mi_number": serial, "result_docnum": number},
            **{"verification_date": day.strftime(form), "valid_date": until, "applicability": fit},
        }
        shown = {key: value for key, value in item.items() if key not in omit and value is not None}
        self.items.append((day.year, item, shown))
        outcome = (
            {"validDate": until, "applicable": {"certNum": number}} if fit else {"inapplicable": {"noticeNum": number}}
        )
        self.details[item["vri_id"]] = {
            "miInfo": {shape: {"mitypeNumber": type_number, "mitypeTitle": title, "manufactureNum": serial}},
            "vriInfo": {"organization": item["org_title"], "vrfDate": item["verification_date"], **outcome},
        }
        return item["vri_id"]

    def answer(self, path, query):
        now = time.monotonic()
        too_soon, self.last_at = now - self.last_at < self.min_gap_s, now
        self.requests.append((path, query, now))
        if too_soon:
            self.hurried += 1
            return 429, {"Retry-After": "1"}, ""
        if self.script and (scripted := self.script.pop(0)):
            return scripted
        if path != "vri":
            found = self.details.get(path.removeprefix("vri/"))
            return (200, {}, json.dumps({"result": found})) if found else MESSAGE
        year = query.get("year", str(date.today().year))
        if not year.isdecimal():
            return 408, {}, ""
        found = [shown for of, item, shown in self.items if of == int(year) and _matches(item, query)]
        start, rows = int(query.get("start", 0)), min(int(query.get("rows", 10)), 100)
        # Paging is not stable: the items beside a page's edge change places from one request to the next.
        edge = found[95:105]
        self.random.shuffle(edge)
        found[95:105] = edge
        result = {"count": len(found), "start": start, "rows": rows, "items": found[start : start + rows]}
        return 200, {}, json.dumps({"result": result})


def _matches(item, query):
    """Letter for letter, so a Latin A does not find a Cyrillic А."""
    return all(
        re.fullmatch(re.escape(query[key]).replace(r"\?", ".").replace(r"\*", ".*"), item[key])
        for key in ("mi_number", "mit_number", "result_docnum")
        if key in query
    )


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        answer = self.server.answer(address.path.removeprefix("/fundmetrology/eapi/"), dict(parse_qsl(address.query)))
        if answer == HANG:
            self.server.released.wait(30)
        if answer in (DROP, HANG):
            return
        status, headers, text = answer
        self.send_response(status)
        for name, value in ({"Content-Type": "application/json"} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *args):
        pass
