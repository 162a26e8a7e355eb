"""What differs between the versions of this method."""

from measurements.methods.base import Rule

# 5.3: a side with no K2 needs surroundings that reflect nothing of note. Where they do, it has no grade.
REFLECTIONS = Rule(since=2)
# A maximum that the background could have given is only an upper bound of the site's.
MASKED_MAXIMUM = Rule(since=2)
# 7.3.2 asks for the maximum level of the background too.
BACKGROUND_MAXIMUM = Rule(since=2)
# The instruments' operating range, and the days of a long visit.
WHOLE_VISIT = Rule(since=2)
# A note where the mean of the maxima, with its uncertainty, is below a maximum that was measured.
LARGEST_MAXIMUM = Rule(since=2)
# A note names the formula used, and passes no judgement on the standard's text.
FORMULAS_NAMED = Rule(since=2)
