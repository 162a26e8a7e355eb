"""What differs between the versions, besides the shared checks of `measurements.methods`."""

from measurements.methods.base import Rule

# Where the background masks a point's LA or LAeq, it masks each quantity that has no background of its own.
MASKED_POINT = Rule(since=2)
# Notes where a verdict hangs on the hand procedure's rounding, or on a table meant for CMEA contracts.
VERDICT_NOTES = Rule(since=2)
# Notes on the kind of maximum and on filters of unknown class.
METER_NOTES = Rule(since=2)
# 1.4: steady noise from a source in the building has a maximum too, and it is no measurement of non-steady noise.
STEADY_MAXIMUM = Rule(since=2)
# A note where a visit of several days has no calibration and weather for each.
FURTHER_DAYS = Rule(since=2)
