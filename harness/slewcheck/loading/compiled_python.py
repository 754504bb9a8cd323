"""A Python controller whose `step` numba compiles. Its attributes become the fields of one record."""

import re
import sys
from functools import lru_cache
from pathlib import Path
from typing import Any

import numba
import numpy as np

from slewcheck import progress
from slewcheck.cache import digest
from slewcheck.errors import RunError
from slewcheck.isolation.frozen_values import frozen_digest
from slewcheck.loading.compiling import as_numbers, call_step, keyed_cache
from slewcheck.loading.ports import Ports
from slewcheck.loading.running import Running, tell
from slewcheck_models import inlining
from slewcheck_models.inlining import Record
from slewcheck_models.vectors import Array
from slewcheck_sut.layout import INPUTS, OUTPUTS

_compiled: dict[Any, Any] = {}


class CompiledPython(Running):
    def __init__(
        self, controller: Any, signals: dict[str, str], ports: Ports, sources: list[Path], inputs: np.dtype = INPUTS
    ) -> None:
        super().__init__(ports)
        self.controller, self.signals = controller, signals
        values = {name: np.asarray(value) for name, value in vars(controller).items()}
        for name, value in values.items():
            if value.dtype.kind not in "biuf":
                raise RunError(f"self.{name} of a compiled controller must be a number or an array of numbers")
        layout = _layout(tuple((name, value.dtype.kind, value.shape) for name, value in values.items()))
        self.record = np.zeros(1, layout)
        self.set_variables(values)
        self.memory = self.record.ctypes.data
        self.function = _compile(type(controller).step, layout, inputs, sources).address
        if sources:  # it is a project's own
            self._guard = CompiledPython(_InputGuard(self), {}, ports, [])
            self._guard.close()  # an exception is this one's to report
            self.function, self.memory = self._guard.function, self._guard.memory
        # Numba reports an exception in a C callback to this hook, and would otherwise carry on.
        self._hook = sys.unraisablehook
        sys.unraisablehook = lambda report: self.fail(report.exc_value or RunError("an exception"))

    def command(self, name: str, arguments: tuple[float, ...]) -> bool:
        return self._tell("command", name, arguments)

    def set_parameter(self, name: str, si: float) -> bool:
        return self._tell("set_parameter", name, si)

    def _tell(self, method: str, *arguments: object) -> bool:
        """In plain Python, on the instance, which gets the record's numbers and gives them back."""
        state = {name: value for name, value in self.variables().items() if name in vars(self.controller)}
        vars(self.controller).update({name: value if value.ndim else value.item() for name, value in state.items()})
        understood = tell(self.controller, method, *arguments)
        if new := vars(self.controller).keys() - state.keys():
            raise RunError(f"self.{min(new)} of a compiled controller must be set in __init__ first")
        self.set_variables(vars(self.controller))
        return understood

    def variables(self) -> dict[str, Array]:
        return {name: np.array(self.record[name][0]) for name in self.record.dtype.names or ()}

    def set_variables(self, values: dict[str, Array]) -> None:
        for name, value in values.items():
            self.record[name][0] = value

    def close(self) -> None:
        sys.unraisablehook = self._hook


class _InputGuard:
    """Puts the inputs back after a step, which may work on them in place. They are the sensors' logged readings too."""

    def __init__(self, inner: Running) -> None:
        self.function, self.memory = np.uint64(inner.function), np.uint64(inner.memory)
        self.saved = np.zeros(len(inner.ports.flat_inputs))

    def step(self, inputs: Record, outputs: Record) -> None:
        sample = as_numbers(inputs)
        for i in range(len(self.saved)):
            self.saved[i] = sample[i]
        call_step(self.function, self.memory, inputs, outputs)
        for i in range(len(self.saved)):
            sample[i] = self.saved[i]


@lru_cache
def _layout(attributes: tuple[tuple[str, str, tuple[int, ...]], ...]) -> np.dtype:
    # A whole number becomes a float, so that `self.total = 0` does not cut the fractions off what is added.
    fields = [
        (name, {"b": "u1" if shape else "?", "u": "u8"}.get(kind, "f8"), shape) for name, kind, shape in attributes
    ]
    return np.dtype(fields or [("_unused", "f8", ())], align=True)


def _compile(step: Any, layout: np.dtype, inputs: np.dtype, sources: list[Path]) -> Any:
    frozen = frozen_digest(step) if sources else ""
    key = (step.__module__, step.__qualname__, layout, inputs, digest(sources, frozen))
    if key in _compiled:  # the helpers that this fresh copy of the module has marked are not needed
        inlining.unregistered[:] = [f for f in inlining.unregistered if Path(f.__code__.co_filename) not in sources]
    else:
        signature = numba.void(*(numba.from_dtype(dtype) for dtype in (layout, inputs, OUTPUTS)))
        try:
            with progress.phase(progress.OWN_WORK), keyed_cache(sources, frozen):
                _compiled[key] = numba.cfunc(signature, cache=True, error_model="numpy", boundscheck=True)(step)
        except numba.core.errors.NumbaError as error:
            reason = re.sub(r"Record\(.*?;\d+;True\)", "the record", re.sub(r"\x1b\[[\d;]*m", "", str(error)))
            raise RunError(f"numba cannot compile step(): {reason[:1500]}") from None
    return _compiled[key]
