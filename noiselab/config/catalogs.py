"""Joins the catalogues `locale/<language>/<area>.po` into the one `django.mo` that Django loads."""

import os
from pathlib import Path

import polib


def compile_catalogs(locale_dir: Path) -> None:
    """Compile each language whose sources are newer than its `django.mo`. An installed wheel has no sources."""
    for language_dir in locale_dir.iterdir():
        sources = sorted(language_dir.glob("*.po"))
        target = language_dir / "LC_MESSAGES" / "django.mo"
        if not sources or (target.exists() and target.stat().st_mtime > max(p.stat().st_mtime for p in sources)):
            continue
        entries = {(entry.msgctxt, entry.msgid): entry for path in sources for entry in polib.pofile(str(path))}
        merged = polib.POFile()
        merged.metadata = polib.pofile(str(language_dir / "common.po")).metadata
        merged.extend(entries.values())
        target.parent.mkdir(exist_ok=True)
        partial = target.with_suffix(f".{os.getpid()}")
        merged.save_as_mofile(str(partial))
        partial.replace(target)
