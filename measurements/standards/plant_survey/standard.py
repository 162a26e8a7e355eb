from measurements.entry.contract import Standard
from measurements.standards.plant_survey import calc, demo, printing, sheet
from measurements.standards.plant_survey.printing import report
from measurements.standards.plant_survey.printing.levels import levels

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
    finding_cells={
        "duration": "end",
        "times-reversed": "end",
        "maximum-low": "LAmax",
        "level-step": "LAeq",
        "levels-missing": "LAeq",
        "spacing": "x",
        "boundary-far": "x",
        "boundary-near": "x",
        "inside-plant": "x",
        "other-noise": "background_low",
        "meter-type": "integrating_meter",
        "time-weighting": "slow",
        "microphone-direction": "aimed",
    },
)
