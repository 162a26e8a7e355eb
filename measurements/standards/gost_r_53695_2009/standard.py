from measurements.entry.contract import Standard
from measurements.standards.gost_r_53695_2009 import calc, demo, printing, sheet
from measurements.standards.gost_r_53695_2009.printing import report
from measurements.standards.gost_r_53695_2009.printing.levels import levels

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
    finding_cells={"duration": "minutes", "too-few-runs": "runs"},
)
