"""A controller that has been started for one run."""

import ctypes
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from slewcheck.errors import InputError, Place, RunError
from slewcheck.isolation.ownership import is_own
from slewcheck.loading.ports import Ports
from slewcheck_models.vectors import Array


class Running:
    """The loop calls `function(memory, inputs, outputs)`. A failure sets outputs.fault, and may leave `error`."""

    function = 0
    memory = 0
    error: BaseException | None = None

    def __init__(self, ports: Ports) -> None:
        self.ports = ports
        self.signals: dict[str, str] = {}  # name: unit
        self.parameter_units: dict[str, str] = {}  # that it has declared

    @property
    def failure(self) -> BaseException | None:
        return self.error

    def variables(self) -> dict[str, Array] | None:
        """Copies of the controller's numbers, or None if its state is hidden."""
        return None

    def set_variables(self, values: dict[str, Array]) -> None:
        raise RunError("this controller's state is hidden")

    def command(self, name: str, arguments: tuple[float, ...]) -> bool:
        """Whether it understood. Raises RunError if it takes no commands at all."""
        raise RunError("this kind of controller takes no commands")

    def set_parameter(self, name: str, si: float) -> bool:
        """Likewise."""
        raise RunError("this kind of controller cannot change a parameter while it runs")

    def close(self) -> None:
        """Give back what the run held."""

    def caller(self) -> Callable[[], None]:
        """A Python function that takes one step, as the loop would."""
        addresses = (self.memory, self.ports.inputs.ctypes.data, self.ports.outputs.ctypes.data)
        return partial(ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 3)(self.function), *addresses)

    def fail(self, error: BaseException) -> None:
        self.error = error
        self.ports.outputs["fault"] = 1.0

    def call_back(self, step: Callable[[], None]) -> None:
        """Make a Python function the one that the loop calls."""

        def guarded() -> None:
            try:
                step()
            except BaseException as error:  # it cannot pass through the compiled loop
                self.fail(error)

        self._callback = ctypes.CFUNCTYPE(None)(guarded)
        self.function = ctypes.cast(self._callback, ctypes.c_void_p).value or 0


def tell(controller: object, method: str, *arguments: object) -> bool:
    """Calls a Python controller's `command` or `set_parameter`."""
    if not hasattr(controller, method):
        given = "name, arguments" if method == "command" else "name, value"
        raise RunError(f"the controller has no method {method}(self, {given}), which returns True if it understands")
    answer = getattr(controller, method)(*arguments)
    is_plain = answer is None or (isinstance(answer, int | np.integer | np.bool_) and answer in (0, 1))
    if not is_plain:  # an error code or a message would count as true
        raise RunError(f"{method}() returned {answer!r:.80}. Return True if it understands, and False if not")
    return bool(answer)


@contextmanager
def failing_as(kind: type[Exception], opening: str = "") -> Iterator[None]:
    """Turns whatever ends the user's code in the block, also sys.exit(), into a `kind` that says where it arose."""
    try:
        yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        raise kind(f"{opening}{describe(error)}") from error


def describe(error: BaseException) -> str:
    """An exception of the user's code, with the file and line where it arose."""
    if isinstance(error, RunError | InputError):
        return str(error)
    places = [Place(Path(f.filename), f.lineno) for f in traceback.extract_tb(error.__traceback__)]
    own = [p for p in places if p.file.is_file() and is_own(str(p.file.absolute()))]
    return f"{type(error).__name__}: {error}".removesuffix(": ") + (f" ({own[-1]})" if own else "")
