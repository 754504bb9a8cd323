"""The base of every description that users write: frozen, strict about keys, with units on its fields."""

import math
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from functools import reduce
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    NonNegativeFloat,
)
from pydantic_core import CoreSchema, core_schema

from slewcheck_models import units

Triple = tuple[float, float, float]
Matrix = tuple[Triple, Triple, Triple]


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def but(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return self.model_validate({**self.parts(), **changes})

    def parts(self) -> dict[str, Any]:
        """The value of each field, and of each further name where the model takes any."""
        return self.__dict__ | self.__pydantic_extra__ if self.__pydantic_extra__ else self.__dict__


@dataclass(frozen=True)
class In:
    """Marks a field as a quantity in this SI unit. Text is converted; Python numbers are taken as SI."""

    unit: str

    def convert(self, value: Any, unit: str = "") -> Any:
        if not unit and (type(value) is float or (type(value) is tuple and set(map(type, value)) == {float})):
            return value  # as a campaign draws them
        if isinstance(value, dict):
            if set(value) != {"value", "unit"}:
                raise ValueError("a quantity is a number with its unit, or has the keys value and unit")
            return self.convert(value["value"], str(value["unit"]))
        if isinstance(value, list | tuple | np.ndarray):
            return tuple(self.convert(item, unit) for item in value)
        if isinstance(value, str) or unit:
            return units.read(f"{value} {unit}", self.unit)
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.convert, handler(source))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> Any:
        kinds = ["string", "array", "object", "null"] + ([] if self.unit else ["number"])
        return {"type": kinds, "description": f"With a unit such as {self.unit}" if self.unit else "No unit"}


def _add_square(total: float, value: float) -> float:
    return total + value * value


ADD_SQUARE: ContextVar[Callable[[float, float], float]] = ContextVar("add square", default=_add_square)
"""How a length is summed. It is changed only to work out a fingerprint as another processor once did."""


def _unit_length(values: tuple[float, ...]) -> tuple[float, ...]:
    length = math.sqrt(reduce(ADD_SQUARE.get(), values, 0.0))  # BLAS would round it by the kind of processor
    if length < 1e-9:
        raise ValueError("it has zero length, so it gives no direction")
    return values if abs(length - 1) < 1e-15 else tuple(value / length for value in values)


def _full_matrix(value: Any) -> Any:
    """Three numbers are the moments about the body axes."""
    is_diagonal = isinstance(value, tuple) and len(value) == 3 and not any(isinstance(one, tuple) for one in value)
    return np.diag(value).tolist() if is_diagonal else value


def check_inertia(matrix: Any) -> Any:
    inertia = np.array(matrix)
    if np.abs(inertia - inertia.T).max() > 1e-9 * np.abs(inertia).max():
        raise ValueError("the inertia is not symmetric")
    if np.linalg.eigvalsh(inertia)[0] <= 0:
        raise ValueError("the inertia is not positive definite")
    return matrix


ANY_CASE = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)
Direction = Annotated[Triple, In(""), AfterValidator(_unit_length)]
Attitude = Annotated[tuple[float, float, float, float], In(""), AfterValidator(_unit_length)]
Inertia = Annotated[Matrix, BeforeValidator(_full_matrix), In("kg m^2"), AfterValidator(check_inertia)]
Angle = Annotated[float, In("rad")]
Rates = Annotated[Triple, In("rad/s")]
Seconds = Annotated[NonNegativeFloat, In("s")]
Number = Annotated[int, Field(ge=1), In("")]
