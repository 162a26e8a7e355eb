from measurements.entry.contract import Standard
from measurements.standards.gost_23337_2014 import calc, demo, printing, sheet
from measurements.standards.gost_23337_2014.printing import report
from measurements.standards.gost_23337_2014.printing.levels import levels

STANDARD = Standard(
    calculation=calc.CALCULATION,
    title=sheet.TITLE,
    citation=sheet.CITATION,
    lab_options=sheet.LAB_OPTIONS,
    start=sheet.start,
    build=sheet.build,
    print_session=printing.session,
    report_values=report.values,
    levels=levels,
    examples=demo.examples,
    presets=sheet.PRESETS,
    observed=sheet.OBSERVED,
    verdict_findings=printing.VERDICT_FINDINGS,
    finding_cells={
        "facade-distance": "wall",
        "short-reading": "minutes",
        "tone-unmarked": "tonal",
        "too-few-cycles": "cycles",
        "too-few-impulses": "impulses",
        "not-steady": "kind",
        "top-storey": "storey",
        "limit-mismatch": "limit",
    },
)
