"""What each method's `demo.examples(kit)` builds its made-up protocols from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from io import BytesIO

from PIL import Image, ImageDraw

from measurements.models import Instrument, LimitAdjustment, LimitRow

PLAN_SIZE = (1000, 600)
FILLS = {"building": "#d9d2c5", "road": "#c9ced3", "green": "#d5e8cf", "room": "#ffffff", "window": "#bcd9f2"}
Box = tuple[str, int, int, int, int]


@dataclass(frozen=True)
class Kit:
    """The demo lab's instruments, and the day of the visit."""

    meter: Instrument
    calibrator: Instrument
    weather: Instrument
    day: date

    def visit(self, title: str, start: str, end: str, *, outdoors: bool = True) -> dict[str, str]:
        """The cells of the sections that every method shares."""
        air = {"temperature": "8", "humidity": "68", "wind": "2,1", "wind_direction": "западный", "windscreen": "1"}
        air |= {"precipitation": "0", "fog": "0"}
        return {
            **{"title": title, "date": self.day.isoformat(), "start": start, "end": end},
            **{
                "meter": str(self.meter.pk),
                "calibrator": str(self.calibrator.pk),
                f"instrument-{self.weather.pk}": "1",
            },
            **{"calibration_before": "94,0", "calibration_after": "94,1", "pressure": "100,4"},
            **(air if outdoors else {"temperature": "22", "humidity": "41"}),
        }

    def limit(self, place: str) -> dict[str, str]:
        """The cell that chooses the first limit whose place starts with these words."""
        return {"limit": str(LimitRow.objects.filter(place__startswith=place)[0].pk)}

    def own_equipment(self, *, applies: bool) -> dict[str, str]:
        """The answer on the starter adjustment for a building's own equipment."""
        found = LimitAdjustment.objects.filter(for_character=False)[:1]
        return {f"adjustment-{item.pk}": "1" if applies else "0" for item in found}


@dataclass(frozen=True)
class Example:
    site: str
    address: str
    purpose: str
    sessions: Sequence[dict[str, str]]
    plan: Sequence[Box] = ()
    details: dict[str, str] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)  # The lab's settings for the method.


def rows(prefix: str, columns: Sequence[str], table: Iterable[Sequence[object]]) -> dict[str, str]:
    """The cells of a grid's rows, from 1 on. None leaves a cell empty."""
    return {
        f"{prefix}{number}:{column}": str(value).replace(".", ",") if isinstance(value, float) else str(value)
        for number, row in enumerate(table, 1)
        for column, value in zip(columns, row, strict=True)
        if value is not None
    }


def plan_png(boxes: Iterable[Box]) -> bytes:
    """A sketch of boxes, each (kind, left, bottom, right, top) in the plan's own coordinates, with y up."""
    image = Image.new("RGB", PLAN_SIZE, "#f7f6f1")
    draw, height = ImageDraw.Draw(image), PLAN_SIZE[1]
    for kind, left, bottom, right, top in boxes:
        outline = "#6b6558" if kind in ("building", "room", "window") else None
        draw.rectangle((left, height - top, right, height - bottom), FILLS[kind], outline, 3)
    content = BytesIO()
    image.save(content, "PNG")
    return content.getvalue()
