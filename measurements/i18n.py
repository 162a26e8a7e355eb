"""gettext for the code that runs without Django.

Messages are English until the web app installs Django's translator, which follows the active language.
"""

from collections.abc import Callable

_translate: Callable[[str], str] = str
_language: Callable[[], str | None] = lambda: "en"  # noqa: E731


def install(translate: Callable[[str], str], language: Callable[[], str | None]) -> None:
    global _translate, _language
    _translate, _language = translate, language


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    """Mark a message for the catalogue; it is translated where it is shown."""
    return message


def decimal_mark() -> str:
    return "," if _language() == "ru" else "."
