from measurements.entry.contract import Standard
from measurements.standards.gost_31297_2005 import calc, demo, printing, sheet
from measurements.standards.gost_31297_2005.printing import report
from measurements.standards.gost_31297_2005.printing.levels import levels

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
    field_sheet=printing.field_sheet,
    finding_cells={
        "duration": "minutes",
        "off-contour": "x",
        "spacing": "x",
        "view-angle": "x",
        "point-not-placed": "x",
        "mean-distance-small": "contour",
        "mean-distance-large": "contour",
        "microphone-direction": "aimed",
        "microphone-low": "microphone_height",
        "microphone-high": "microphone_height",
    },
)
