"""The plan editor and the attachments panel, as an engineer uses them."""

import pytest
from django.urls import reverse

from measurements.entry.common import plan
from measurements.entry.common.plan_fields import read_vertices
from measurements.entry.engine.fields import parse_number
from measurements.models import Attachment, SitePoint
from tests.browser.fixtures import assert_accessible
from tests.builders import outdoor_draft, session_of, submitted
from tests.plan.sheets import OUTLINE, blank_session, pdf, png, use_every_option

pytestmark = pytest.mark.browser


class Editor:
    """Places are given as shares of the picture's width and height, from its bottom-left corner."""

    def __init__(self, page, session, accepts=True):
        self.page, self.session = page, session
        if accepts:
            page.on("dialog", lambda dialog: dialog.accept())
        page.goto(reverse("session", args=[session.pk]))
        self.canvas = page.locator(".plan-canvas")

    def upload(self, content):
        old = self.page.locator(".plan-canvas image").get_attribute("href")
        self.page.set_input_files(".plan [type=file]", {"name": "plan.png", "mimeType": "image/png", "buffer": content})
        self.page.wait_for_selector(f'.plan-canvas image[href]:not([href="{old}"])')

    def spot(self, across, up):
        self.canvas.evaluate("canvas => canvas.scrollIntoView({block: 'center', behavior: 'instant'})")
        box = self.page.locator(".plan-canvas image").bounding_box()
        return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]

    def click(self, *places):
        for place in places:
            self.page.mouse.click(*self.spot(*place))

    def drag(self, start, end):
        self.page.mouse.move(*self.spot(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.spot(*end), steps=3)
        self.page.mouse.up()

    def press(self, name):
        self.page.locator(".plan").get_by_role("button", name=name, exact=True).click()

    def cells(self):
        self.page.wait_for_selector("#save-status[data-state=saved]")
        self.session.refresh_from_db()
        return self.session.values

    def place(self, row):
        return [parse_number(self.cells()[f"{row}:{axis}"]) for axis in "xy"]

    def outline(self):
        return [value for vertex in read_vertices(self.cells()["outline"]) for value in vertex]


def near(*values, by=1):
    return pytest.approx(list(values), abs=by)


def test_points_and_sources_are_placed_moved_and_kept(open_page, engineer, customer):
    editor = Editor(
        page := open_page(engineer), blank_session(engineer, customer, {"p1:name": "А", "s1:name": "Улица"})
    )
    editor.upload(png(400, 200))
    assert "Точка А" in page.inner_text(".plan-hint")
    editor.click((0.25, 0.25), (0.5, 0.9), (0.75, 0.5))
    assert editor.place("p1") + editor.place("s1") + editor.place("p2") == near(100, 50, 200, 180, 300, 100)
    assert page.input_value('[data-key="p2:name"]') == "2"

    editor.press("Приблизить")
    editor.drag((0.75, 0.5), (0.6, 0.4))
    assert editor.place("p2") == near(240, 80)
    page.keyboard.press("Control+z")
    assert editor.place("p2") == near(300, 100)
    editor.press("Весь план")
    editor.click((0.75, 0.5))
    assert_accessible(page)
    editor.press("Убрать с плана")
    assert not any(key.startswith("p2:") for key in editor.cells())

    editor.canvas.focus()
    for key in ("Enter", "Enter", "PageDown", "ArrowUp", "ArrowUp"):
        page.keyboard.press(key)
    assert editor.place("p2") == near(200, 100)
    assert editor.place("p1")[1] > 55
    editor.press("Сохранить план и точки в объекте")
    page.get_by_text("Сохранено. Новые серии").wait_for()
    assert [point.name for point in SitePoint.objects.all()] == ["А", "2"]

    editor.upload(png(300, 300))
    editor.press("Стереть и нанести заново")
    assert not any(key.endswith(":x") or key.startswith("plan_") for key in editor.cells())
    assert editor.cells()["p1:name"] == "А"


def test_an_outline_is_drawn_scaled_and_edited(open_page, engineer, customer, monkeypatch):
    use_every_option(monkeypatch)
    editor = Editor(page := open_page(engineer), blank_session(engineer, customer))
    editor.upload(png(400, 200))
    editor.press("Контур предприятия")
    editor.click((0.25, 0.25), (0.75, 0.25), (0.75, 0.75), (0.25, 0.75), (0.25, 0.25))
    assert editor.outline() == near(100, 50, 300, 50, 300, 150, 100, 150)

    editor.click((0.25, 0.5), (0.75, 0.5))
    page.keyboard.type("0\n")
    assert "больше нуля" in page.inner_text(".plan-message")
    page.fill("#plan-distance", "50,0")
    editor.press("Применить масштаб")
    assert parse_number(editor.cells()["plan_scale"]) == pytest.approx(0.25, rel=0.005)
    assert editor.outline() == near(25, 12.5, 75, 12.5, 75, 37.5, 25, 37.5, by=0.4)

    editor.press("Контур предприятия")
    editor.click((0.5, 0.2))
    editor.drag((0.5, 0.2), (0.5, 0.4))
    editor.click((0.25, 0.75))
    page.keyboard.press("Delete")
    assert editor.outline() == near(25, 12.5, 50, 20, 75, 12.5, 75, 37.5, by=0.4)

    editor.press("Точки")
    editor.click((0.1, 0.5), (0.1, 0.5))
    page.check(".plan [name=inaccessible]")
    assert editor.cells()["p1:closed"] == "1"
    page.wait_for_selector("[data-kind=inaccessible]")

    page.fill('[data-key="outline"]', "0 0\n1 2 3")
    editor.press("Контур предприятия")
    editor.click((0.5, 0.5))
    assert editor.cells()["outline"] == "0 0\n1 2 3"


def test_drawing_goes_on_when_a_method_offers_another_outline(open_page, engineer, customer, monkeypatch):
    add, spare = plan.add, plan.Polygon(plan.polygon_field("spare", "Ещё один"), "Ещё один")

    def growing(sheet, **rows):
        return add(sheet, **rows, polygons=[OUTLINE, spare] if "outline" in sheet.cells.values else [OUTLINE])

    monkeypatch.setattr(plan, "add", growing)
    editor = Editor(page := open_page(engineer), blank_session(engineer, customer))
    editor.upload(png(400, 200))
    editor.click((0.25, 0.25))
    page.get_by_role("button", name="Ещё один").wait_for()
    assert editor.canvas.evaluate("canvas => canvas === document.activeElement")
    editor.click((0.75, 0.25), (0.75, 0.75), (0.25, 0.75))
    assert editor.outline() == near(100, 50, 300, 50, 300, 150, 100, 150)


def test_a_picture_is_fitted_under_pasted_coordinates(open_page, engineer, customer, monkeypatch):
    use_every_option(monkeypatch)
    pasted = "1000\t500\n1050\t500\n1050\t525,5"
    editor = Editor(page := open_page(engineer), blank_session(engineer, customer, {"outline": pasted}))
    editor.upload(png(400, 200))
    editor.click((0, 0.5), (1, 0.5))
    page.keyboard.type("100\n")
    assert editor.cells()["outline"] == pasted
    editor.press("Совместить изображение")
    editor.click((0.25, 0.5), (10, 10))
    assert [parse_number(editor.cells()[key]) for key in ("plan_x", "plan_y")] == near(975, 475, by=3)
    editor.press("Да, верны")
    assert "plan_unchecked" not in editor.cells()


def test_fingers_place_drag_and_zoom(open_page, engineer, customer):
    page = open_page(engineer, viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    editor = Editor(page, blank_session(engineer, customer))
    editor.upload(png(400, 200))
    page.touchscreen.tap(*editor.spot(0.25, 0.5))
    assert editor.place("p1") == near(100, 100, by=2)
    device = page.context.new_cdp_session(page)

    def swipe(starts, ends):
        starts, ends = (
            [dict(zip("xy", editor.spot(*place), strict=True)) for place in places] for places in (starts, ends)
        )
        for kind, touches in (("touchStart", starts), ("touchMove", ends), ("touchEnd", [])):
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})

    swipe([(0.25, 0.5)], [(0.5, 0.25)])
    assert editor.place("p1") == near(200, 50, by=2)
    width = page.locator(".plan-canvas image").bounding_box()["width"]
    swipe([(0.5, 0.25), (0.7, 0.25)], [(0.4, 0.25), (0.8, 0.25)])
    assert page.locator(".plan-canvas image").bounding_box()["width"] == pytest.approx(2 * width, rel=0.03)
    assert editor.place("p1") == near(200, 50, by=2)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_submitted_plan_can_only_be_looked_at(open_page, engineer, supervisor, customer):
    editor = Editor(page := open_page(engineer), session_of(submitted(outdoor_draft(engineer, customer))))
    editor.click((0.1, 0.1))
    assert page.locator(".plan-canvas [data-kind=point]").count() == 4
    assert page.locator(".plan button").all_inner_texts() == ["+", "−", "Весь план"]


def test_files_are_attached_captioned_and_removed(open_page, engineer, customer):
    page = open_page(engineer)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(reverse("protocol", args=[outdoor_draft(engineer, customer).pk]))
    chosen = {"broken.png": png()[:60], "photo.png": png(), "notes.txt": b"notes"}
    files = [
        {"name": name, "mimeType": "application/octet-stream", "buffer": content} for name, content in chosen.items()
    ]
    page.set_input_files("#attachments [type=file]", files)
    page.get_by_label("Подпись: notes.txt").wait_for()
    assert "broken.png" in page.inner_text("#attachments .plan-message")
    assert "409" in page.console_errors.pop()
    page.get_by_label("Подпись: photo.png").fill("Фасад")
    page.locator("#attachments [name=in_protocol]").first.uncheck()
    assert_accessible(page)
    page.get_by_label("Удалить: notes.txt").click()
    page.get_by_label("Подпись: notes.txt").wait_for(state="detached")
    assert list(Attachment.objects.values_list("file__name", "caption", "in_protocol")) == [
        ("photo.png", "Фасад", False)
    ]


def test_a_room_is_drawn_from_its_size_and_a_pdf_asks_for_its_page(open_page, engineer, customer):
    session = blank_session(engineer, customer, {"place": "room", "room_size": "6 × 4 × 2,7"})
    page = open_page(engineer)
    page.on("dialog", lambda dialog: dialog.accept("2"))
    editor = Editor(page, session, accepts=False)
    walls = page.locator('.plan-canvas [data-style="outline"]')
    assert walls.bounding_box()["height"] > editor.canvas.bounding_box()["height"] / 3
    assert page.locator('.plan-canvas [data-kind="proposed"]').count() == 3
    page.get_by_role("button", name="Расставить точки по 6.4").click()
    page.wait_for_selector('.plan-canvas [data-kind="proposed"]', state="detached")
    assert editor.place("p2") == [3, 2.5]

    editor.canvas.evaluate("canvas => canvas.scrollIntoView({block: 'center', behavior: 'instant'})")
    box, metre = page.locator('.plan-canvas [data-row="p2"]').bounding_box(), walls.bounding_box()["width"] / 6
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + metre, y, steps=3)
    page.mouse.up()
    assert editor.place("p2") == near(4, 2.5, by=0.1)

    file = {"name": "plan.pdf", "mimeType": "application/pdf", "buffer": pdf("red", "blue")}
    page.set_input_files(".plan [type=file]", file)
    page.wait_for_selector(".plan-canvas image[href]")
    assert walls.count() == 0
    assert "409" in page.console_errors.pop()
