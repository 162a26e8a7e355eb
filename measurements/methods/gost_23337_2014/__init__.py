"""GOST 23337-2014: noise on residential territory and in dwellings and public buildings."""

from measurements.methods.gost_23337_2014.calculation import calculate
from measurements.methods.gost_23337_2014.case import Case

VERSION = 1

__all__ = ["VERSION", "Case", "calculate"]
