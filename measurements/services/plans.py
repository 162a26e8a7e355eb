"""Changing a session's picture, and keeping a session's plan for the site's next visit."""

import re
from typing import Any

from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import StoredFile, writing
from measurements.entry.common.plan_block import PlanEditor
from measurements.entry.common.plan_fields import CORNER, SCALE, UNCHECKED, X, Y
from measurements.entry.engine.sheet import Sheet
from measurements.entry.saving import Change, open_for_writing, save_cells
from measurements.entry.session_sheet import evaluate
from measurements.models import Session, SitePoint


def set_picture(session: Session, picture: StoredFile | None) -> None:
    """`picture` comes from `put_image`. What is drawn stays, but cannot be submitted until it has been confirmed."""
    editors = evaluate(session).sheet.blocks(PlanEditor)
    outlines = {polygon["key"] for editor in editors for polygon in editor.options["polygons"]}
    with writing():
        open_for_writing(session.job_id)
        session = Session.objects.select_related("plan").get(pk=session.pk)
        old = session.plan
        if (old and old.sha256) == (picture and picture.sha256):
            return
        if picture:
            picture.save()
        session.plan = picture
        session.save(update_fields=["plan"])
        cells = {}
        if not (old and picture and (old.width, old.height) == (picture.width, picture.height)):
            cells = {field.key: "" for field in (SCALE, *CORNER)}
        if any(key in outlines or key in (SCALE.key, CORNER[0].key) or key.endswith(":x") for key in session.values):
            cells[UNCHECKED.key] = "1"
        save_cells(
            Session, session.pk, [Change(key, text, [session.values.get(key, "")]) for key, text in cells.items()]
        )


def save_to_site(session: Session) -> None:
    """Replace the site's picture, scale and points with the session's."""
    sheet = evaluate(session).sheet
    points = _site_points(sheet.printed.get("points", []), sheet)
    with writing():
        site = open_for_writing(session.job_id).site
        if not Session.objects.filter(pk=session.pk, version=session.version, plan=session.plan_id).exists():
            raise Refused(_("The session has just been changed. Try again."))
        site.plan_id, site.plan_scale = session.plan_id, sheet.cells.read(SCALE) if session.plan_id else None
        site.save(update_fields=["plan", "plan_scale"])
        old = list(site.points.all())
        for index, point in enumerate(points):
            point.site, point.pk = site, old[index].pk if index < len(old) else None
            point.save()
        for point in old[len(points) :]:
            point.delete()


def _site_points(rows: list[dict[str, Any]], sheet: Sheet) -> list[SitePoint]:
    cells = sheet.cells
    if cells.read(UNCHECKED):
        raise Refused(_("The plan's picture has changed. Check what is drawn on it, and confirm it above the plan."))
    if not rows:
        raise Refused(_("Add at least one measuring point."))
    for key, message in cells.errors.items():
        if re.fullmatch(r"p\d+:(name|description|height|x|y)|plan_\w+", key):
            raise Refused(f"{cells.label(key)}: {message}")
    # A site's picture has its corner at the origin.
    left, bottom = (cells.read(field) or 0 for field in CORNER)
    longest = SitePoint._meta.get_field("name").max_length or 0
    points = []
    for row in rows:
        if len(row["name"]) > longest:
            message = _("A site's point has a label of at most %(count)s characters. Shorten “%(name)s”.")
            raise Refused(message % {"count": longest, "name": row["name"]})
        point = SitePoint(name=row["name"], description=row.get("description", ""), height_m=row.get("height"))
        x, y = (cells.read(axis, f"p{row['number']}") for axis in (X, Y))
        if x is not None and y is not None:
            point.x, point.y = round(x - left, 3), round(y - bottom, 3)
        points.append(point)
    return points
