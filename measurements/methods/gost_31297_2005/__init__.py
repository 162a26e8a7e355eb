"""GOST 31297-2005 (ISO 8297): the sound power of a plant, from levels on a contour around it."""

from measurements.methods.gost_31297_2005.calculation import calculate
from measurements.methods.gost_31297_2005.case import Case

VERSION = 1

__all__ = ["VERSION", "Case", "calculate"]
