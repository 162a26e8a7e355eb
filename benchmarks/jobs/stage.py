"""Where the jobs are done: a new installation on SQLite, its real server, and Chromium in Russian."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.jobs.person import Person
from benchmarks.jobs.tally import Tally
from tests.services import Installation


@dataclass
class Stage:
    browser: Browser
    url: str
    pages: list[Page] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def person(self, tally: Tally, member: Any = None) -> Person:
        """With a browser of their own. A member is logged in already, as a log-in lasts two weeks."""
        from labs.scope import in_lab
        from tests.cast import http_as

        context = self.browser.new_context(
            base_url=self.url,
            locale="ru-RU",
            viewport={"width": 1400, "height": 900},
            permissions=["clipboard-read", "clipboard-write"],
        )
        if member:
            with in_lab(member.lab_id):
                session = http_as(member).cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": self.url}])
        self.pages.append(page := context.new_page())
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        return Person(page, tally)

    def clear(self) -> None:
        """Ends a job. An error in a page's script fails it."""
        while self.pages:
            self.pages.pop().context.close()
        assert not self.errors, self.errors


@contextmanager
def staged() -> Iterator[Stage]:
    """Django is loaded on the server's data, to prepare a job and to check it. Import models only inside."""
    path = os.environ.get("NOISELAB_TEST_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        raise SystemExit("There is no Chromium on PATH or in NOISELAB_TEST_CHROMIUM.")
    with ExitStack() as stack:
        data = stack.enter_context(tempfile.TemporaryDirectory(prefix="noiselab-jobs-"))
        installation = stack.enter_context(Installation(data))
        web = installation.web()
        os.environ.clear()
        # Playwright's event loop makes Django take these queries for asynchronous code.
        os.environ.update(installation.env, NOISELAB_LOG_LEVEL="WARNING", DJANGO_ALLOW_ASYNC_UNSAFE="1")

        from noiselab.installation.bootstrap import prepare

        prepare()
        browser = stack.enter_context(sync_playwright()).chromium.launch(
            executable_path=path, args=["--disable-background-networking"], env={**os.environ, "LANGUAGE": "ru"}
        )
        stack.callback(browser.close)
        yield Stage(browser, web.url)
