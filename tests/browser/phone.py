"""A phone with a profile of its own, and a network that can be cut between it and the server."""

import os
import select
import shutil
import signal
import socket
import threading
import time
from contextlib import suppress

from django.urls import reverse

from labs.scope import in_lab
from tests.cast import PASSWORD

SCREEN = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
# Everything that the site holds in the browser, as one text.
HOLDINGS = """async () => {
    const found = [JSON.stringify({...localStorage})];
    for (const name of await caches.keys()) {
        const cache = await caches.open(name);
        for (const request of await cache.keys()) {
            if (!request.url.includes("/static/")) found.push(request.url, await (await cache.match(request)).text());
        }
    }
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    for (const {name} of await indexedDB.databases()) {
        const base = await done(indexedDB.open(name));
        for (const table of base.objectStoreNames) {
            found.push(JSON.stringify(await done(base.transaction(table).objectStore(table).getAll())));
        }
    }
    return found.join(" ");
}"""


def until(is_so, seconds=40):
    deadline = time.monotonic() + seconds
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.1)


class Network:
    """Relays a local port to the server. `mode` is "up", "cut", "silent" (takes requests, and passes none on), or
    "deaf" (passes requests on, and breaks off at their answers)."""

    def __init__(self, server):
        self.target, self.mode = (server.thread.host, server.thread.port), "up"
        self.renamed = b"", b""
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._relay, args=[self.listener.accept()[0]], daemon=True).start()

    def _relay(self, near):
        with suppress(OSError), near, socket.create_connection(self.target) as far:
            while self.mode != "cut":
                for source in select.select([near, far], [], [], 0.05)[0]:
                    data = source.recv(65536)
                    if not data or self.mode == "cut" or (self.mode == "deaf" and source is far):
                        return
                    if self.mode != "silent":
                        (far if source is near else near).sendall(data.replace(*self.renamed))

    def close(self):
        self.mode = "cut"
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()


class Phone:
    def __init__(self, chromium, server, profile):
        self.browser_type, self.profile, self.network = chromium.browser_type, profile, Network(server)
        self.errors = []
        self.start()

    def start(self):
        self.context = self.browser_type.launch_persistent_context(
            self.profile,
            executable_path=os.environ.get("NOISELAB_TEST_CHROMIUM")
            or shutil.which("chromium")
            or shutil.which("chromium-browser"),
            args=["--disable-background-networking"],
            base_url=self.network.url,
            locale="ru-RU",
            **SCREEN,
        )
        self.context.on("weberror", lambda error: self.errors.append(error.error.stack))
        self.context.on("console", lambda entry: "Content Security" in entry.text and self.errors.append(entry.text))
        self.page = self.context.pages[0]

    def restart(self):
        self.context.close()
        self.start()

    def die_and_start(self):
        """As when the battery runs out: the browser has no time to write anything."""
        processes = self.context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
        for process in sorted(processes, key=lambda process: "Storage" not in process["type"]):
            with suppress(ProcessLookupError):
                os.kill(process["id"], signal.SIGKILL)
        with suppress(Exception):
            self.context.close()
        self.start()

    def cut(self):
        self.network.mode = "cut"

    def connect(self):
        self.network.mode = "up"

    def log_in(self, member):
        with in_lab(member.lab_id):
            member.language = "ru"
            member.save(update_fields=["language"])
        self.page.goto(reverse("login"))
        self.page.locator("[name=email]").fill(member.email)
        self.page.locator("[name=password]").fill(PASSWORD)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def log_out(self):
        for opener in (".menu-toggle", ".top details:has(form) > summary"):
            if not self.page.get_by_role("button", name="Выйти").is_visible():
                self.page.locator(opener).click()
        self.page.get_by_role("button", name="Выйти").click()

    def holdings(self):
        return self.page.evaluate(HOLDINGS)

    def addresses(self, cache):
        listing = "name => caches.open(name).then(cache => cache.keys()).then(all => all.map(({url}) => url).join())"
        return self.page.evaluate(listing, cache)

    def wait_for_copies(self, *urls):
        is_kept = "urls => Promise.all(urls.map(url => caches.match(url))).then(found => found.every(Boolean))"
        shared = "caches.match('/device/', {cacheName: 'noiselab-shared'}).then(Boolean)"
        until(lambda: self.page.evaluate(is_kept, list(urls)) and self.page.evaluate(shared))

    def close(self):
        self.context.close()
        self.network.close()
