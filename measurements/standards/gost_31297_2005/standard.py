from measurements.entry.contract import Standard
from measurements.standards.gost_31297_2005 import calc, demo, printing, sheet

STANDARD = Standard(
    calculation=calc.CALCULATION,
    title=sheet.TITLE,
    citation=sheet.CITATION,
    lab_options=sheet.LAB_OPTIONS,
    start=sheet.start,
    build=sheet.build,
    print_session=printing.session,
    examples=demo.examples,
    field_sheet=printing.field_sheet,
)
