"""What differs between the versions of this method."""

from measurements.methods.base import Rule

# Section 7: the instruments must include a meter, and a calibrator unless the calibration was electrical.
CALIBRATION_METHOD = Rule(since=2)
# The instruments' operating range, and the days of a long visit.
WHOLE_VISIT = Rule(since=2)
# 10.7: where table 3 is used, a note says what the measured weather would have given.
TABLE_AGAINST_WEATHER = Rule(since=2)
# A note names the formula used, and passes no judgement on the standard's text.
FORMULAS_NAMED = Rule(since=2)
