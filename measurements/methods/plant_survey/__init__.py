"""The recommendations for measuring the external noise of industrial plants: a survey method."""

from measurements.methods.plant_survey.calculation import calculate
from measurements.methods.plant_survey.case import Case

VERSION = 1

__all__ = ["VERSION", "Case", "calculate"]
