"""What each version of the method changed."""

from measurements.methods.base import Rule

# Total noise (7.5) takes no K1, and is never masked.
TOTAL_NOISE_TAKES_NO_K1 = Rule(since=2)
# A level from sound exposure levels holds none of the background between the events.
EVENTS_TAKE_NO_K1 = Rule(since=2)
# Where a point's sound level is masked, so is each quantity without a background of its own.
MASKING_SPREADS = Rule(since=2)
# A maximum is judged by its largest reading as well as by its rating, as `options.maximum_rule` says.
LARGEST_MAXIMUM_COUNTS = Rule(since=2)
# A correction is said to be left to the limit only where the limit may hold it.
LIMIT_MUST_HOLD_CORRECTION = Rule(since=2)
# Readings made at night are not called daytime readings, whatever was declared (7.14).
NIGHT_READINGS_ARE_NOT_DAYTIME = Rule(since=2)
# The range and error of weather instruments (5.7), the meter's filters (5.3) and its time weighting (4.3) are checked.
INSTRUMENTS_MUST_BE_FIT = Rule(since=2)
# A visit of several days that states one calibration and one weather gets a note. One that lists its days
# need only start and end within the period.
EACH_DAY_IS_RECORDED = Rule(since=2)
