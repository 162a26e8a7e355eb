"""Case in, result out, in every released version. No Django."""

from measurements.methods.contract import Calculation
from measurements.standards.gost_31297_2005.calc import conformance, explain
from measurements.standards.gost_31297_2005.calc.calculation import calculate
from measurements.standards.gost_31297_2005.calc.case import Case

VERSION = 2
CALCULATION = Calculation(VERSION, Case, calculate, explain.explain, conformance.rows)

__all__ = ["CALCULATION", "VERSION", "Case", "calculate"]
