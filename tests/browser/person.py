"""Someone who works through the pages in Russian. Every page that they leave or stop to look at is checked."""

import re
from functools import cache

from playwright.sync_api import expect

from tests.browser.fixtures import assert_accessible
from tests.cast import PASSWORD

# The Latin words of a Russian page: formats, keys, units and the symbols of the standards.
LATIN = {
    *("Noiselab", "English", "PDF", "PNG", "JPEG", "SHA", "SIG", "API", "UTC", "PAdES"),
    *("CSV", "TXT", "XLSX", "XLS", "ODS", "XML", "Excel", "Word", "DOCX", "WebP", "HEIC", "TIFF"),
    *("Ctrl", "Shift", "Enter", "Page", "Down", "Delete", "Esc", "Tab"),
    *("LAeq", "LAmax", "LAFmax", "LAImax", "LEA", "Aeq", "Amax", "year"),
}
NOT_WORDS = re.compile(r"https?://\S+|\S+@\S+|\S+\.(?:png|jpg|pdf|json)\b|\b[0-9A-Fa-f]{8,}\b")
TEXTS = """() => {
    const texts = [document.title], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    // Time zones outside Russia go by their IANA names.
    const skipped = "script, style, [name=time_zone] optgroup:last-child";
    while (walker.nextNode()) {
        if (!walker.currentNode.parentElement.closest(skipped)) texts.push(walker.currentNode.data);
    }
    for (const name of ["title", "alt", "placeholder", "aria-label", "data-confirm", "data-ask"]) {
        for (const element of document.querySelectorAll(`[${name}]`)) texts.push(element.getAttribute(name));
    }
    return texts;
}"""


@cache
def _foreign_words(text):
    return set(re.findall(r"[A-Za-z]{3,}", NOT_WORDS.sub("", text))) - LATIN


def untranslated(page):
    return sorted({text.strip() for frame in page.frames for text in frame.evaluate(TEXTS) if _foreign_words(text)})


class Person:
    with_axe = True

    def __init__(self, page):
        self.page, self.main = page, page.locator("main")
        self.checked = set()
        page.set_default_timeout(60_000)
        page.on("dialog", lambda dialog: dialog.accept())

    def look(self):
        """axe is slow, so it runs once for each address and set of headings."""
        page = self.page
        assert not (english := untranslated(page)), (page.url, english)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url
        key = (re.sub(r"\d+|\?.*", "", page.url), *page.locator("h1, h2").all_inner_texts())
        if self.with_axe and key not in self.checked:
            self.checked.add(key)
            assert_accessible(page)

    def _leave_by(self, control):
        self.look()
        with self.page.expect_navigation():
            control.first.click()

    def follow(self, name):
        self._leave_by(self.main.get_by_role("link", name=name))

    def press(self, name):
        self._leave_by(self.main.get_by_role("button", name=name, exact=True))

    def menu(self, *names):
        top = self.page.locator("header.top")
        if top.locator(".menu-toggle").is_visible():
            top.locator(".menu-toggle").click()
        if len(names) > 1:
            top.locator("summary", has_text=names[0]).click()
        self._leave_by(top.get_by_role("link", name=names[-1]))

    def fill(self, **fields):
        """By the fields' names, with `__` for a hyphen. A list is chosen from by the start of an option's text."""
        for name, text in fields.items():
            self._put(self.main.locator(f'[name="{name.replace("__", "-")}"]'), text)

    def write(self, cells):
        """The cells of a sheet. True ticks a box."""
        for key, text in cells.items():
            self._put(self.main.locator(f'[data-key="{key}"]'), text)
        self.saved()

    def _put(self, control, text):
        if text is True:
            control.check()
        elif control.evaluate("control => control.tagName") == "SELECT":
            option = control.locator("option", has_text=re.compile(f"^{re.escape(text)}")).first
            control.select_option(option.get_attribute("value"))
        else:
            control.fill(text)

    def saved(self):
        expect(self.page.locator("#save-status")).to_have_attribute("data-state", "saved", timeout=60_000)

    def sees(self, text, where="main"):
        expect(self.page.locator(where)).to_contain_text(text, timeout=120_000)

    def choose_password(self, button):
        self.fill(new_password=PASSWORD, repeated_password=PASSWORD)
        self.press(button)

    def log_in(self, email):
        self.page.goto("/")
        self.fill(email=email, password=PASSWORD)
        self.press("Войти")

    def download(self, name):
        with self.page.expect_download() as started:
            self.main.get_by_role("link", name=name).first.click()
        return started.value.path().read_bytes()
