"""Chromium for the browser tests. `open_page(member)` gives a logged-in Russian page; a console error fails it."""

import os
import shutil

import pytest

from tests.cast import http_as


@pytest.fixture(scope="module")
def chromium():
    path = os.environ.get("NOISELAB_TEST_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("browser test: no Chromium on PATH or in NOISELAB_TEST_CHROMIUM")
    from playwright.sync_api import sync_playwright

    # Playwright's event loop makes Django take the test's own queries for asynchronous code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"], env={**os.environ, "LANGUAGE": "ru"}
        )
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium, live_server, settings):
    settings.PUBLIC_URL = live_server.url
    pages = []

    def open_page(member=None, **options):
        options = {"locale": "ru-RU", "viewport": {"width": 1400, "height": 900}, "service_workers": "block", **options}
        context = chromium.new_context(base_url=live_server.url, **options)
        if member:
            session = http_as(member).cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        page = context.new_page()
        page.console_errors = []
        page.on("console", lambda entry: entry.type == "error" and page.console_errors.append(entry.text))
        page.on("pageerror", lambda error: page.console_errors.append(str(error)))
        pages.append(page)
        return page

    yield open_page
    errors = [error for page in pages for error in page.console_errors]
    for page in pages:
        page.context.close()
    assert errors == []


def assert_accessible(page):
    from axe_playwright_python.sync_playwright import Axe

    # A button just clicked is still fading to its hover colours, and half way has no contrast.
    page.evaluate(
        "Promise.allSettled(document.getAnimations().filter(a => a instanceof CSSTransition).map(a => a.finished))"
    )
    violations = Axe().run(page).response["violations"]
    serious = [v for v in violations if v["impact"] in ("serious", "critical")]
    assert [(v["id"], v["nodes"][0]["html"]) for v in serious] == [], page.url
