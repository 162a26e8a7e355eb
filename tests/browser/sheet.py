"""Working a sheet as an engineer does."""

from playwright.sync_api import expect

expect.set_options(timeout=20_000)


def cell(page, key):
    return page.locator(f'[data-key="{key}"]')


def workings(page):
    """Unfolds the first workings on the page."""
    page.locator("[data-fold], .workings > summary").locator("visible=true").first.click()


def status(page, state):
    expect(page.locator("#save-status")).to_have_attribute("data-state", state)


def saved(page):
    status(page, "saved")


def paste(page, key, text):
    cell(page, key).click()
    page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            const event = new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true});
            document.activeElement.dispatchEvent(event);
        }""",
        text,
    )


def fill(page, cells):
    for key, text in cells.items():
        control = cell(page, key)
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(text)
        elif control.get_attribute("type") == "checkbox":
            control.set_checked(text == "1")
        else:
            control.fill(text)
    saved(page)
