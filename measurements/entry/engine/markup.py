"""HTML elements for the parts of a sheet that come by the thousand, where a template for each would be too slow."""

from html import escape

from django.utils.safestring import SafeString

VOID = ("input",)


def joined(*children: object) -> SafeString:
    """Text is escaped; what is already safe stays as it is."""
    return SafeString("".join(item if isinstance(item, SafeString) else escape(str(item)) for item in children))


def tag(name: str, /, *children: object, **attributes: object) -> SafeString:
    """`data_key` gives `data-key`, and `class_` gives `class`. True is a bare name; False and None are left out."""
    parts = [name]
    for key, value in attributes.items():
        if value is not None and value is not False:
            attribute = key.rstrip("_").replace("_", "-")
            parts.append(attribute if value is True else f'{attribute}="{escape(str(value))}"')
    start = f"<{' '.join(parts)}>"
    return SafeString(start if name in VOID else f"{start}{joined(*children)}</{name}>")
