"""Protocol numbers as a lab's pattern writes them."""

from labs.values.validators import NUMBER_PART


def format_number(pattern: str, year: int, serial: int) -> str:
    def written(part: str) -> str:
        return {"year": str(year), "yy": f"{year % 100:02}"}.get(part) or str(serial).zfill(int(part[2:] or 0))

    return NUMBER_PART.sub(lambda match: written(match[1]), pattern)
