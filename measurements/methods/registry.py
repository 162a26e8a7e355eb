"""The methods by name, and the one way to calculate a case."""

from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any

from pydantic import ValidationError

from measurements.methods.base import CaseError, ConformanceRow, Explanation, Result, UnknownVersionError
from measurements.methods.contract import Calculation
from measurements.methods.fact_checks import serial_numbers

PACKAGES = {
    "gost-23337-2014": "gost_23337_2014",
    "gost-23337-78": "gost_23337_78",
    "gost-r-53695-2009": "gost_r_53695_2009",
    "gost-31297-2005": "gost_31297_2005",
    "plant-survey": "plant_survey",
}


@dataclass(frozen=True)
class Method:
    name: str
    package: str

    @property
    def home(self) -> str:
        return f"measurements.standards.{self.package}"

    @cached_property
    def calculation(self) -> Calculation[Any, Any]:
        return import_module(f"{self.home}.calc").CALCULATION

    @property
    def version(self) -> int:
        """The newest."""
        return self.calculation.version

    @property
    def case_model(self) -> Any:
        return self.calculation.case_model

    def parse(self, case: dict[str, Any]) -> Any:
        try:
            parsed = self.case_model.model_validate(case)
        except ValidationError as error:
            raise CaseError([_problem(detail) for detail in error.errors()]) from None
        if parsed.version is None:
            parsed.version = self.version
        elif parsed.version > self.version:
            raise UnknownVersionError(parsed.version, self.version)
        return parsed

    def calculate(self, case: dict[str, Any]) -> Result:
        """By the case's `version`, or else by the newest."""
        parsed = self.parse(case)
        result = {"method": self.name, "version": parsed.version, **self.calculation.calculate(parsed)}
        result["findings"] = [*result["findings"], *serial_numbers(parsed)]
        return result

    def explain(self, case: dict[str, Any], path: str) -> Explanation | None:
        parsed = self.parse(case)
        return self.calculation.explain(parsed, self.calculation.calculate(parsed), path)

    def conformance(self) -> list[ConformanceRow]:
        return self.calculation.conformance()


METHODS = {name: Method(name, package) for name, package in PACKAGES.items()}


def method_of(case: Any) -> Method:
    if not isinstance(case, dict):
        raise CaseError([("case", "must be a JSON object")])
    name = case.get("method")
    if not isinstance(name, str) or name not in METHODS:
        raise CaseError([("method", f"must be one of {', '.join(METHODS)}")])
    return METHODS[name]


def calculate(case: Any) -> Result:
    """Calculate a case given as plain JSON. Raises CaseError, naming the field, when it is malformed."""
    return method_of(case).calculate(case)


def _problem(detail: Any) -> tuple[str, str]:
    path = ".".join(str(part) for part in detail["loc"] if part != "[key]")
    return path or "case", detail["msg"].removeprefix("Value error, ")
