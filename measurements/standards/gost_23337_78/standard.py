from measurements.entry.contract import Standard
from measurements.standards.gost_23337_78 import calc, demo, printing, sheet
from measurements.standards.gost_23337_78.calc import verdict_notes
from measurements.standards.gost_23337_78.printing import report
from measurements.standards.gost_23337_78.printing.levels import levels

STANDARD = Standard(
    calculation=calc.CALCULATION,
    title=sheet.TITLE,
    citation=sheet.CITATION,
    lab_options=sheet.LAB_OPTIONS,
    start=sheet.start,
    observed=("minutes", "interval"),
    build=sheet.build,
    print_session=printing.session,
    report_values=report.values,
    verdict_findings=verdict_notes.CODES,
    levels=levels,
    examples=demo.examples,
    finding_cells={
        "building-distance": "wall",
        "steady-duration": "minutes",
        "duration-missing": "minutes",
        "not-steady": "kind",
        "sample-interval": "interval",
    },
)
