"""GOST R 53695-2009: the noise emission of construction sites."""

from measurements.methods.gost_r_53695_2009.calculation import calculate
from measurements.methods.gost_r_53695_2009.case import Case
from measurements.methods.gost_r_53695_2009.plan import layout

VERSION = 1

__all__ = ["VERSION", "Case", "calculate", "layout"]
