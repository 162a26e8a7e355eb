"""Someone at a browser. Each method does an action with the mouse or the keyboard, and counts it."""

import re
from collections.abc import Sequence
from typing import Any

from playwright.sync_api import Locator, Page, expect

from benchmarks.jobs.tally import Tally

WAIT_MS = 60_000
# Any further, and a person reaches for the mouse.
MAX_TABS = 3
HAS_FOCUS = "control => control === document.activeElement"
# How many stops of Tab lie from the focused control to this one. A date field has one more, for its calendar.
TABS_TO = """control => {
    const from = document.activeElement;
    const isStop = it => it.tabIndex >= 0 && !it.disabled && it.checkVisibility() && (it.type != "radio" || it.checked);
    const all = document.querySelectorAll("a[href], button, input, select, textarea, summary, [tabindex]");
    const stops = [...all].filter(it => it === from || isStop(it));
    if (!stops.includes(from) || !stops.includes(control)) return -1;
    return stops.indexOf(control) - stops.indexOf(from) + (from !== control && from.type === "date");
}"""


class Person:
    """Reading the page is free, so `page` and `main` serve to find and check things, and never to change them."""

    def __init__(self, page: Page, tally: Tally) -> None:
        self.page, self.main, self.tally = page, page.locator("main"), tally
        page.set_default_timeout(WAIT_MS)
        page.on("domcontentloaded", lambda _page: tally.add(f"page {page.url}", pages=1))
        page.on("dialog", self._agree)

    def _agree(self, dialog: Any) -> None:
        self.tally.add(f"agree: {dialog.message}", decisions=1, pointings=1)
        dialog.accept()

    def field(self, name: str) -> Locator:
        return self.main.locator(f'[name="{name}"]')

    def cell(self, key: str) -> Locator:
        return self.main.locator(f'[data-key="{key}"]')

    def button(self, name: str | re.Pattern[str]) -> Locator:
        return self.page.get_by_role("button", name=name).or_(self.page.get_by_role("link", name=name)).first

    def arrive(self, url: str = "/") -> None:
        """The page that a person starts from."""
        self.page.goto(url)

    def open_link(self, url: str) -> None:
        """A click on a link in an email or a message."""
        self.tally.add("open a link", decisions=1, pointings=1)
        self.page.goto(url)

    def click(self, control: Locator, **options: Any) -> None:
        self.tally.add(f"click {_named(control)}", decisions=1, pointings=1)
        control.click(**options)

    def go(self, target: str | re.Pattern[str] | Locator) -> None:
        """A click on a link or a button that loads a page."""
        with self.page.expect_navigation():
            self.click(target if isinstance(target, Locator) else self.button(target))

    def enter(self) -> None:
        """Sends the form that is being typed in."""
        self.tally.add("Enter", decisions=1, keys=1)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def type(self, control: Locator, text: str) -> None:
        """Into an empty field. A date is typed as its eight digits."""
        self._reach(control, decisions=1)
        self._keys(control, text)

    def row(self, cells: Sequence[tuple[Locator, str]]) -> None:
        """One decision for cells that stand in one row of a table."""
        in_row = cells[0][0].locator("xpath=ancestor::tr[1]").locator("input")
        # The answer to the last action may yet redraw the table, or add a column to it.
        for control, _text in cells:
            expect(in_row.and_(control), "A cell is not in the row").to_have_count(1, timeout=WAIT_MS)
        for index, (control, text) in enumerate(cells):
            self._reach(control, decisions=int(index == 0))
            self._keys(control, text)

    def tick(self, control: Locator) -> None:
        if self._reach(control, decisions=1) != "clicked":
            self.tally.add("Space", keys=1)
            self.page.keyboard.press("Space")
        expect(control).to_be_checked()

    def choose(self, control: Locator, start: str) -> None:
        """From a list, by the start of an option's text."""
        self.tally.add(f"choose {_named(control)}", decisions=1, pointings=2)
        option = control.locator("option", has_text=re.compile(f"^{re.escape(start)}")).first
        control.focus()
        control.select_option(option.get_attribute("value"))

    def paste(self, control: Locator, text: str) -> None:
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self._reach(control, decisions=1)
        self.tally.add("paste", keys=2)
        self.page.keyboard.press("Control+V")

    def files(self, opener: Locator, files: dict[str, bytes]) -> None:
        """A click to open the dialog, and one for each file."""
        with self.page.expect_file_chooser() as opened:
            self.click(opener)
        self.tally.add(f"choose {len(files)} file(s)", decisions=len(files), pointings=len(files))
        kind = "application/octet-stream"
        opened.value.set_files([{"name": name, "mimeType": kind, "buffer": data} for name, data in files.items()])

    def download(self, name: str) -> bytes:
        with self.page.expect_download() as started:
            self.click(self.button(name))
        return started.value.path().read_bytes()

    def saved(self) -> None:
        expect(self.page.locator("#save-status")).to_have_attribute("data-state", "saved", timeout=WAIT_MS)

    def sees(self, text: str | re.Pattern[str], where: str = "main") -> None:
        expect(self.page.locator(where)).to_contain_text(text, timeout=WAIT_MS)

    def _reach(self, control: Locator, *, decisions: int) -> str:
        """By Tab if it is near, and else with the mouse."""
        control.wait_for()
        tabs, name = control.evaluate(TABS_TO), _named(control)
        if 0 <= tabs <= MAX_TABS:
            pressed = 0
            while pressed < MAX_TABS and not control.evaluate(HAS_FOCUS):
                self.page.keyboard.press("Tab")
                pressed += 1
            self.tally.add(f"tab to {name}", decisions=decisions, keys=pressed)
            if control.evaluate(HAS_FOCUS):
                return "tabbed"
            decisions = 0
        self.tally.add(f"point at {name}", decisions=decisions, pointings=1)
        control.click(position={"x": 16, "y": 12} if control.get_attribute("type") == "date" else None)
        return "clicked"

    def _keys(self, control: Locator, text: str) -> None:
        self.tally.add(f"type {text}", keys=len(text))
        self.page.keyboard.type(text)
        if control.get_attribute("type") != "date":
            expect(control).to_have_value(text)
            return
        day, month, year = text[:2], text[2:4], text[4:]
        if control.input_value() != f"{year}-{month}-{day}":
            # A Chromium built with no Russian resources puts the month first. The keys are as many.
            self.page.keyboard.press("ArrowLeft")
            self.page.keyboard.press("ArrowLeft")
            self.page.keyboard.type(month + day + year)
        expect(control).to_have_value(f"{year}-{month}-{day}")


def _named(control: Locator) -> str:
    name = control.evaluate("it => it.dataset.key || (it.tagName !== 'BUTTON' && it.name) || it.textContent")
    return " ".join(name.split())[:50]
