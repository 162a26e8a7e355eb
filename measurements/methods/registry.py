"""The methods by name, and the one way to calculate a case.

A method's package provides:

- `Case`, a pydantic model built on `facts.Facts`;
- `calculate(case) -> Result`, pure, whose result is plain JSON and always has `findings` and `verdict`;
- `VERSION`, raised whenever a change can alter a number or a verdict;
- `explain.explain(case, result, path) -> Explanation | None` for every computed number of the result;
- `conformance.rows() -> list[ConformanceRow]`, the standard's printed examples and tables.
"""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any

from pydantic import ValidationError

from measurements.methods.base import CaseError, ConformanceRow, Explanation, Result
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

    def _module(self, suffix: str = "") -> ModuleType:
        return import_module(f"measurements.methods.{self.package}{suffix}")

    @property
    def version(self) -> int:
        return self._module().VERSION

    @property
    def case_model(self) -> Any:
        return self._module().Case

    def parse(self, case: dict[str, Any]) -> Any:
        try:
            return self.case_model.model_validate(case)
        except ValidationError as error:
            raise CaseError([_problem(detail) for detail in error.errors()]) from None

    def calculate(self, case: dict[str, Any]) -> Result:
        parsed = self.parse(case)
        result = {"method": self.name, **self._module().calculate(parsed)}
        result["findings"] = [*result["findings"], *serial_numbers(parsed)]
        return result

    def explain(self, case: dict[str, Any], path: str) -> Explanation | None:
        parsed = self.parse(case)
        return self._module(".explain").explain(parsed, self._module().calculate(parsed), path)

    def conformance(self) -> list[ConformanceRow]:
        return self._module(".conformance").rows()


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
