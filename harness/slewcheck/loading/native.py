"""A controller in a shared library, written against slewcheck_controller.h."""

import _ctypes
import ctypes
import re
import tempfile
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from slewcheck.errors import RunError
from slewcheck.isolation.libraries import loaded_libraries
from slewcheck.loading.instruments import is_measuring
from slewcheck.loading.ports import Ports
from slewcheck.loading.running import Running
from slewcheck.loading.uncounted import warn_of_uncounted_libraries
from slewcheck_models.records import Records, fill
from slewcheck_models.units import UnitError, parse_unit
from slewcheck_sut import Config
from slewcheck_sut.layout import CONFIG, INTERFACE_VERSION

_PARAMETER = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_char_p, ctypes.c_double)
_INPUT = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_char_p, ctypes.c_char_p, ctypes.c_int)
_DECLARED = "Define it as slewcheck_controller.h declares it, and include that header"
_NOWHERE = np.full(1024, np.nan)
_linked: dict[bytes, set[Path]] = {}  # the team's own shared libraries that the last image brought in


class Native(Running):
    def __init__(self, image: bytes, config: Config, ports: Ports, cleanup: ExitStack) -> None:
        super().__init__(ports)
        before = None if image in _linked else loaded_libraries()
        self.library = _load_afresh(image, cleanup)
        if before is not None:
            _linked.clear()
            _linked[image] = loaded_libraries() - before - {Path(self.library._name).resolve()}
        self.linked = _linked[image]
        if is_measuring():
            warn_of_uncounted_libraries(self.linked)
        version = self._symbol("slewcheck_version", "Write SLEWCHECK_CONTROLLER in one of its source files")()
        if version != INTERFACE_VERSION:
            raise RunError(f"it was built for version {version} of the header, and this is {INTERFACE_VERSION}")
        start, step = self._symbol("slewcheck_start", _DECLARED), self._symbol("slewcheck_step", _DECLARED)
        self._calls = {"parameter": _PARAMETER(partial(_parameter, config)), "input": _INPUT(self._input)}
        self._config = _packed(config, {k: ctypes.cast(f, ctypes.c_void_p).value for k, f in self._calls.items()})
        state = ctypes.c_void_p()
        status = start(ctypes.c_void_p(self._config.ctypes.data), ctypes.byref(state))
        if self.error or status:
            raise self.error or RunError(f"slewcheck_start returned {status}")
        self.function, self.memory = ctypes.cast(step, ctypes.c_void_p).value or 0, state.value or 0
        if names := getattr(self.library, "slewcheck_signals", None):
            names.restype = ctypes.c_char_p
            entries = re.findall(r"([^;\[\]]+)(?:\[([^\]]*)\])?", (names() or b"").decode(errors="replace"))
            self.signals = {name.strip(): unit for name, unit in entries if name.strip()}

    def command(self, name: str, arguments: tuple[float, ...]) -> bool:
        numbers = (ctypes.c_double * len(arguments))(*arguments)
        function = self._symbol("slewcheck_command", _DECLARED)
        return not function(ctypes.c_void_p(self.memory), name.encode(), numbers, len(arguments))

    def set_parameter(self, name: str, si: float) -> bool:
        function = self._symbol("slewcheck_set_parameter", _DECLARED)
        return not function(ctypes.c_void_p(self.memory), name.encode(), ctypes.c_double(si))

    def close(self) -> None:
        if stop := getattr(self.library, "slewcheck_stop", None):
            stop(ctypes.c_void_p(self.memory))

    def _input(self, name: bytes | None, unit: bytes | None, size: int) -> int:
        """No exception can pass through C. So a wrong request gets memory that is safe, and is refused later."""
        try:
            if self.function:
                raise RunError("it asks for a port in slewcheck_step. Ask in slewcheck_start, and keep the pointer")
            return self.ports.connect(
                (name or b"").decode(errors="replace"), (unit or b"").decode(errors="replace"), size
            )
        except RunError as error:
            self.fail(self.error or error)
            return _NOWHERE.ctypes.data

    def _symbol(self, name: str, hint: str) -> Any:
        if not hasattr(self.library, name):
            raise RunError(f"the library has no function {name}. {hint}")
        return getattr(self.library, name)


def _parameter(config: Config, asked: bytes, otherwise: float) -> float:
    """Like a signal, it may declare its unit: "kd [N m s/rad]"."""
    name = asked.decode(errors="replace")
    if name not in config._given and (declared := re.fullmatch(r"(.*\S) +\[([^\]]*)\]", name)):
        with suppress(UnitError):
            parse_unit(declared[2])
            return config.parameter(declared[1], otherwise, declared[2])
    return config.parameter(name, otherwise)


def _load_afresh(image: bytes, cleanup: ExitStack) -> ctypes.CDLL:
    """From a copy with a name of its own, since a library that is loaded already would keep its static state."""
    folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="slewcheck-", ignore_cleanup_errors=True))
    path = Path(folder, "controller.so")
    path.write_bytes(image)
    try:
        library = ctypes.CDLL(str(path))
    except OSError as error:
        raise RunError(f"the library cannot be loaded: {str(error).replace(f'{path}: ', '')}") from None
    cleanup.callback(getattr(_ctypes, "dlclose", None) or getattr(_ctypes, "FreeLibrary"), library._handle)  # noqa: B009
    return library


def _packed(config: Config, functions: dict[str, int | None]) -> Records:
    record, wheels = np.zeros(1, CONFIG), len(config.wheel_axes)
    fill(record, wheels=wheels, **functions)
    for name in ("period", "inertia", "max_dipole", "boresight"):
        record[name] = getattr(config, name)
    for name in ("wheel_axes", "wheel_inertia", "max_wheel_torque", "max_wheel_speed"):
        record[name][0, :wheels] = getattr(config, name)
    record["thrusters"] = thrusters = len(config.min_on_time)
    for name in ("thruster_force", "thruster_torque", "min_on_time"):
        record[name][0, :thrusters] = getattr(config, name)
    return record
