"""What differs between two snapshots: for the supervisor, and for an amendment's printed list of changes."""

from collections.abc import Iterator
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from labs.models import Client, Lab
from measurements.acoustics.rounding import format_day, format_given
from measurements.directory.fields import label_of
from measurements.entry.engine.tables import VERDICTS
from measurements.models import Instrument, Site
from protocols import letterhead

# A statement's key → its label and its text.
Statements = dict[tuple[Any, ...], tuple[str, str]]
INSTRUMENT = ("maker", "accuracy_class", "filter_class", "error_db", "error_text", "nominal_level_db")


@translation.override("ru")
def changes_between(old: dict[str, Any], new: dict[str, Any]) -> list[dict[str, str]]:
    """Rows of {label, old, new}, in Russian as the snapshots are. A session added or removed is one row."""
    was_used, is_used = _instruments(old), _instruments(new)
    shared = {key: was_used[key] & is_used[key] for key in was_used.keys() & is_used.keys()}
    before, after = _statements(old, shared), _statements(new, shared)
    rows = []
    for key in {**after, **before}:
        was, now = before.get(key, ("", ""))[1], after.get(key, ("", ""))[1]
        if was != now and key != ("details", "amendment_reason"):
            rows.append({"label": (after.get(key) or before[key])[0], "old": was, "new": now})
    return rows


@translation.override("ru")
def conclusions_between(
    old: dict[str, Any], old_verdicts: list[str | None], new: dict[str, Any], new_verdicts: list[str | None]
) -> list[dict[str, str]]:
    """The same rows for the sessions whose printed conclusion differs. The verdicts are in the sessions' order."""
    before, after = _conclusions(old, old_verdicts), _conclusions(new, new_verdicts)
    return [
        {"label": f"{session['title']} — {_('Conclusion')}", "old": before[key], "new": after[key]}
        for session in new["sessions"]
        if (key := session["key"]) in before and before[key] != after[key]
    ]


def levels_text(levels: dict[str, float]) -> str:
    ordered = sorted(levels.items(), key=lambda pair: (len(pair[0].partition(".")[0]), pair[0]))
    named = ((format_given(float(name)) if name[0].isdigit() else name, level) for name, level in ordered)
    return "; ".join(f"{name}: {format_given(level)}" for name, level in named)


def _instruments(snapshot: dict[str, Any]) -> dict[int, set[int]]:
    return {each["key"]: {item["id"] for item in each.get("instruments", [])} for each in snapshot["sessions"]}


def _conclusions(snapshot: dict[str, Any], verdicts: list[str | None]) -> dict[int, str]:
    return {
        session["key"]: str(VERDICTS[verdict]) if verdict and snapshot["details"]["conformity"] else ""
        for session, verdict in zip(snapshot["sessions"], verdicts, strict=True)
    }


def _statements(snapshot: dict[str, Any], shared_sessions: dict[int, set[int]]) -> Statements:
    """`shared_sessions` maps each session of both snapshots to the instruments that it has in both."""
    found: Statements = {("method",): (_("Method"), snapshot["method"]["citation"] or "")}
    for part, model in (("lab", Lab), ("client", Client), ("site", Site)):
        for name, text in snapshot[part].items():
            found[part, name] = f"{model._meta.verbose_name}: {label_of(model, name)}", str(text)
    for name, label, text in letterhead.labelled(snapshot.get("letterhead")):
        found["letterhead", name] = label, text
    for key, cell in snapshot["details"]["cells"].items():
        found["details", key] = cell["label"], cell["text"]
    for item in snapshot["attachments"]:
        found["attachment", item["file_id"]] = _("Attachment"), f"{item['name']} {item['caption']}".strip()
    for session in snapshot["sessions"]:
        if session["key"] not in shared_sessions:
            found["session", session["key"]] = _("Measurement session"), session["title"]
            continue
        for name, label, text in _session_statements(session, shared_sessions[session["key"]]):
            found["session", session["key"], name] = f"{session['title']} — {label}", text
    return found


def _session_statements(session: dict[str, Any], shared_instruments: set[int]) -> Iterator[tuple[Any, str, str]]:
    """The cells, and what the session took from elsewhere, which can change under unchanged cells."""
    for key, cell in session["cells"].items():
        yield key, cell["label"], cell["text"]
    for name, item in session.get("taken", {}).items():
        yield ("taken", name), item["label"], item["text"]
    for item in session.get("instruments", []):
        yield from _instrument_statements(item, item["id"] in shared_instruments)
    for member in session.get("staff", []):
        yield ("staff", member["id"]), _("Measured by"), f"{member['post']} {member['name']}".strip()
    if limits := session.get("limits"):
        text = levels_text(limits["levels"])
        yield ("limits",), _("Permissible levels"), f"{limits['document']}; {limits['source']}; {text}"
    if image := (session.get("plan") or {}).get("image"):
        yield ("plan",), _("Plan"), f"SHA-256 {image['sha256'][:16]}…"
    for file in session.get("imports", {}).get("files", []):
        yield from _file_statements(file)


def _instrument_statements(item: dict[str, Any], in_both: bool) -> Iterator[tuple[Any, str, str]]:
    """Fact by fact, or as one row for an instrument that was added or removed."""
    title = f"{item['model']} № {item['serial']}"
    facts = {
        str(label_of(Instrument, name)): item[name] if isinstance(item[name], str) else format_given(item[name])
        for name in INSTRUMENT
        if item[name]
    }
    facts[_("Verification certificate")] = "; ".join(
        f"{found['number']} ({format_day(found['valid_from'])} — {format_day(found['valid_until'])})"
        for found in item["verifications"]
    )
    if in_both:
        yield ("instrument", item["id"]), _("Instrument"), title
        yield from ((("instrument", item["id"], label), f"{title}: {label}", text) for label, text in facts.items())
    else:
        listed = (f"{label}: {text}" for label, text in facts.items() if text)
        yield ("instrument", item["id"]), _("Instrument"), "; ".join((title, *listed))


def _file_statements(file: dict[str, Any]) -> Iterator[tuple[Any, str, str]]:
    key, name = file["sha256"], file["name"]
    yield ("file", key), _("Meter file"), f"{name}, SHA-256 {key[:16]}…"
    yield ("history", key), f"{name}: {_('Time history')}", _("yes") if file["history"] else ""
    for item in file["readings"]:
        yield ("source", key, item["slot"], item["start"]), item["label"], f"{name}, {item['when']}"
    for item in file["exclusions"]:
        yield ("exclusion", key, item["start"], item["end"]), f"{name}: {_('excluded')} {item['when']}", item["reason"]
