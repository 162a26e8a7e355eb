"""Case in, result out, in every released version. No Django."""

from measurements.methods.contract import Calculation
from measurements.standards.gost_r_53695_2009.calc import conformance, explain
from measurements.standards.gost_r_53695_2009.calc.calculation import calculate
from measurements.standards.gost_r_53695_2009.calc.case import Case
from measurements.standards.gost_r_53695_2009.calc.plan import layout

VERSION = 2
CALCULATION = Calculation(VERSION, Case, calculate, explain.explain, conformance.rows)

__all__ = ["CALCULATION", "VERSION", "Case", "calculate", "layout"]
