"""Fills a template in the sandbox, and words what went wrong."""

import json
import logging
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labs.errors import Refused
from protocols.word.fields import sample

logger = logging.getLogger(__name__)
MAX_FILE_MIB, MAX_UNPACKED_MIB, MAX_MEMORY_MIB = 10, 50, 512
# Of the processor, and by the clock on a busy machine.
MAX_SECONDS, MAX_WAIT_SECONDS = 10, 40
MAX_QUOTED = 400
FAULTS = {
    "unknown": _("The template names fields that do not exist: %(quote)s. See the list of fields."),
    "alphabets": _("A field's name has a Russian letter among the Latin ones. Type it again: %(quote)s"),
    "braces": _("A field needs two braces on each side, with no space between them: %(quote)s"),
    "unclosed": _("A loop or condition is not closed. The template lacks this tag: %(quote)s"),
    "not_alone": _(
        "This tag replaces its whole paragraph (p), table row (tr) or cell (tc), "
        "so it must stand alone in one: %(quote)s"
    ),
    "tracked": _("The template has tracked changes. Accept or reject them in Word, and save it again."),
    "syntax": _("A tag of the template is written wrongly, or is not closed: %(quote)s"),
    "expression": _("An expression in the template cannot be worked out: %(quote)s"),
    "forbidden": _("The template does something that is not allowed: %(quote)s"),
    "unfilled": _("Endnotes, charts and diagrams are not filled. Move this tag into the text: %(quote)s"),
    "not_text": _("The template prints a whole list or group. Name one of its fields, or loop over the list."),
    "structure": _(
        "A loop or condition begins and ends at different levels of the document. "
        "Put both its tags in one paragraph, or use the forms for paragraphs and table rows."
    ),
    "unpacked": _("Unpacked or filled, the template is larger than %(size)s MiB."),
    "too_complex": _("The template needs too much time or memory. Look for a loop that is too long."),
    "unreadable": _("This is not a Word document, or it is damaged or has a password. Save it from Word as .docx."),
}


def request_for(data: dict[str, Any]) -> dict[str, Any]:
    limits = {"unpacked_bytes": MAX_UNPACKED_MIB * 2**20, "memory_bytes": MAX_MEMORY_MIB * 2**20}
    return {"data": data, "shape": sample(), "seconds": MAX_SECONDS, **limits}


def fill(template: bytes, data: dict[str, Any]) -> bytes:
    """Raises Refused."""
    paths = [str(Path(__file__).resolve().parents[2]), os.environ.get("PYTHONPATH", "")]
    environment = {name: os.environ[name] for name in ("SYSTEMROOT", "LD_LIBRARY_PATH") if name in os.environ}
    try:
        done = subprocess.run(
            # -P keeps the current folder off the import path.
            [sys.executable, "-P", "-m", "protocols.word.sandbox"],
            input=json.dumps(request_for(data)).encode() + b"\n" + template,
            env=environment | {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
            capture_output=True,
            timeout=MAX_WAIT_SECONDS,
            check=True,
        )
    except subprocess.TimeoutExpired:
        raise refusal("too_complex") from None
    except (subprocess.CalledProcessError, OSError) as error:
        if getattr(error, "returncode", 0) < 0:
            raise refusal("too_complex") from None
        logger.error("A template's process failed: %s %r", error, getattr(error, "stderr", b"")[-2000:])
        raise Refused(gettext("The server could not fill the template. Tell the administrator.")) from error
    fault, _end, filled = done.stdout.partition(b"\n")
    if found := json.loads(fault):
        raise refusal(*found)
    return filled


def refusal(code: str, quote: str = "") -> Refused:
    shown = "".join(char for char in quote[:MAX_QUOTED] if char.isprintable())
    if len(quote) > MAX_QUOTED:
        shown += "…"
    return Refused(FAULTS[code] % {"quote": shown, "size": MAX_UNPACKED_MIB})
