"""GOST 23337-78 with amendment 1: noise in residential areas and in residential and public buildings."""

from measurements.methods.gost_23337_78.calculation import calculate
from measurements.methods.gost_23337_78.case import Case

VERSION = 1

__all__ = ["VERSION", "Case", "calculate"]
