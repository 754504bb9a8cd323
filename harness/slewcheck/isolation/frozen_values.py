"""What numba builds into a compiled function: its code, its helpers, and the value of each global that they read.

A gain that a module reads from a data file is such a global, so a hash of the source files would miss its change.
"""

import hashlib
from collections.abc import Iterator
from enum import Enum
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_KEYED_ELSEWHERE = ("numpy", "numba", "slewcheck_models", "slewcheck_sut")


def frozen_digest(function: FunctionType) -> str:
    total = hashlib.sha256()
    for part in _parts(function, (), set()):
        total.update(part)
    return total.hexdigest()


def _parts(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[bytes]:
    """`names` are those that the code uses, and so the attributes that it may take from a module or a class."""
    value = value.py_func if type(value).__module__.startswith("numba") and hasattr(value, "py_func") else value
    inner: list[Any] = []
    if isinstance(value, np.ndarray | np.generic):
        yield repr((value.dtype, value.shape)).encode() + value.tobytes()
    elif isinstance(value, int | float | complex | str | bytes | Enum | None):
        yield repr(value).encode()
    elif isinstance(value, tuple):
        inner = list(value)
    elif isinstance(value, CodeType):
        yield value.co_code + repr(value.co_names).encode()
        inner = list(value.co_consts)
    elif isinstance(value, FunctionType | ModuleType | type):
        home = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
        names = _names(value.__code__) if isinstance(value, FunctionType) else names
        if home.partition(".")[0] not in _KEYED_ELSEWHERE and (value, names) not in seen:
            seen.add((value, names))
            inner = _reached(value, names)
    for one in inner:
        yield b","
        yield from _parts(one, names, seen)


def _reached(value: Any, names: tuple[str, ...]) -> list[Any]:
    if not isinstance(value, FunctionType):
        return [vars(value).get(name) for name in names]
    cells = [cell.cell_contents for cell in value.__closure__ or ()]
    return [value.__code__, value.__defaults__, *cells, *map(value.__globals__.get, names)]


def _names(code: CodeType) -> tuple[str, ...]:
    nested = (name for const in code.co_consts if isinstance(const, CodeType) for name in _names(const))
    return (*code.co_names, *nested)
