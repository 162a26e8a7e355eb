"""docs/conformance.md."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils import translation

from protocols.validation.report import Line, Section, validate

# A clause with more rows than this is summed up in one.
MAX_LISTED = 5
INTRODUCTION = """\
# Conformance

The figures that the standards print, beside what this code gives. A row agrees when the two differ by no more than its
tolerance. Where a standard misprints or coarsely rounds a figure, the code is held to the value that its own formulas
give. A long table is shown here by its row with the largest difference; the PDF and the JSON have every row.

| Command | Gives |
|---|---|
| `noiselab validate` | A summary, and each row that disagrees. Exit status 1 if there is one. It needs no database. |
| `noiselab validate --output FILE.pdf` | The report in Russian, to sign; so does **Laboratory → Validation report** |
| `noiselab validate --json` | Every row, with its clause, figures, tolerance and any misprint |
| `noiselab validate --markdown > docs/conformance.md` | This page. A test fails if it is out of date. |
"""


@translation.override("en")
def conformance_page() -> str:
    return "\n".join([INTRODUCTION, *(text for section in validate().sections for text in _section(section))])


def _section(section: Section) -> Iterator[str]:
    yield f"## {section.title}\n"
    yield f"Calculation version {section.version}: {len(section.rows)} figures, {section.failed} disagree.\n"
    yield "| Clause | Figure | Printed | Computed | Difference | Tolerance |\n|---|---|--:|--:|--:|--:|"
    clauses = defaultdict(list)
    for line in section.lines:
        if not line.note:
            clauses[line.row.clause].append(line)
    for clause, lines in clauses.items():
        if len(lines) <= MAX_LISTED or clause.startswith("Example"):
            yield from (_row(clause, line.row.subject, *line.figures) for line in lines)
        else:
            yield _summed_up(clause, lines)
    if section.notes:
        yield "\n| Misprint in | Figure | Printed | Right | Computed | Why |\n|---|---|--:|--:|--:|---|"
    previous = ""
    for line in section.lines:
        if line.note:
            why = "As above." if line.row.misprint == previous else line.row.misprint
            yield _row(line.row.clause, line.row.subject, line.figures[0], line.expected, line.figures[1], why)
            previous = line.row.misprint
    yield ""


def _summed_up(clause: str, lines: list[Line]) -> str:
    worst = max(lines, key=lambda line: round(abs(line.row.computed - line.row.printed), 6))
    return _row(clause, f"{len(lines)} figures, such as: {worst.row.subject}", *worst.figures)


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"
