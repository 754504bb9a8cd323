"""Any program, in lock-step over its standard input and output. docs/controllers.md gives the protocol."""

import json
import os
import select
import subprocess
from contextlib import ExitStack, suppress
from typing import Any

import numpy as np

from slewcheck.errors import RunError, ending_of, suggestion
from slewcheck.loading.ports import Ports
from slewcheck.loading.program_output import output_of
from slewcheck.loading.running import Running
from slewcheck.notes import warn
from slewcheck_models.units import UnitError, parse_unit
from slewcheck_sut import Config
from slewcheck_sut.layout import INPUT_FIELDS

PROTOCOL = 1
MAX_LINE = 65_536
EXIT_TIME = 2  # s of wall time, from the end of its input
_GREETING = ("protocol", "parameters", "signals", "ports", "commands")
_THRUSTERS = ("thruster_force", "thruster_torque", "min_on_time")
_ON_REQUEST = {"utc", "position_ecef", "velocity_ecef"}  # so that a sample has no field that a program does not expect
_FLAGS = ("wheel_mode", "signals", "fault")  # outputs for which true and false make sense
_ONE_LINE = "Write one line for each line read, and log to standard error"


class Executable(Running):
    def __init__(self, command: tuple[str, ...], config: Config, ports: Ports, cleanup: ExitStack) -> None:
        super().__init__(ports)
        self.process: Any = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.process.stdout = output_of(self.process)
        self._warned: set[str] = set()
        self._decoder = json.JSONDecoder(object_pairs_hook=self._object)
        cleanup.push(self._end)
        described = {name: _finite(value) for name, value in vars(config).items() if not name.startswith("_")}
        described = {
            name: value for name, value in described.items() if ports.craft.thrusters or name not in _THRUSTERS
        }
        self._read_greeting(self._ask({"protocol": PROTOCOL, **described, "parameters": config._given}), config)
        self._inputs = {
            k: at
            for k, at in ports.places.items()
            if k in (INPUT_FIELDS.keys() - ports.missing - _ON_REQUEST) | ports.asked
        }
        self._outputs = ports.output_places(len(self.signals))
        self.call_back(self._step)

    def _read_greeting(self, greeting: dict[str, Any], config: Config) -> None:
        if greeting.get("protocol") != PROTOCOL:
            raise RunError(f'its first line must have "protocol": {PROTOCOL}, not {greeting.get("protocol")}')
        for key in greeting:
            if key not in _GREETING and (hint := suggestion(key, _GREETING, 0.7)):
                self._warn(f'"{key}" in the program\'s first line has no effect.{hint}')
        try:
            self.signals = dict(greeting.get("signals") or {})
        except (TypeError, ValueError):
            raise RunError('"signals" in its first line must be names with units, as in {"effort": "N m"}') from None
        self._takes_commands = greeting.get("commands") is True
        self._connect(greeting.get("ports") or {}, config)
        parameters = greeting.get("parameters") or ()
        try:
            config._asked.update([parameters] if isinstance(parameters, str) else parameters)
        except TypeError:
            raise RunError('"parameters" in its first line must be like ["kp"] or {"kp": "N m/rad"}') from None
        for name, unit in parameters.items() if isinstance(parameters, dict) else ():
            if isinstance(unit, str):
                try:
                    parse_unit(unit)
                    config._units[name] = unit
                except UnitError as error:
                    self._warn(f'for the program\'s parameter "{name}", {error}. Give a unit, "" for none, or null')

    def _connect(self, wanted: object, config: Config) -> None:
        for name, port in wanted.items() if isinstance(wanted, dict) else [("", None)]:
            if not (isinstance(port, dict) and port.keys() == {"unit", "size"} and isinstance(port["unit"], str)):
                raise RunError('"ports" in its first line must be like {"backup_gyro": {"unit": "rad/s", "size": 3}}')
            config.input(name, **port)

    def command(self, name: str, arguments: tuple[float, ...]) -> bool:
        return self._tell({"command": name, "arguments": arguments})

    def set_parameter(self, name: str, si: float) -> bool:
        return self._tell({"parameter": name, "value": si})

    def _tell(self, message: dict[str, object]) -> bool:
        if not self._takes_commands:
            raise RunError('the program takes no commands. It would say so in its first line, with "commands": true')
        return self._ask(message).get("understood") is True

    def _step(self) -> None:
        if _is_full(self.process.stdin):  # to write now would leave each side waiting for the other
            raise RunError(f"the program has written more lines than it has read. {_ONE_LINE}")
        values, outputs = self.ports.flat_inputs.tolist(), self.ports.flat_outputs
        for name, value in self._ask({name: values[at] for name, at in self._inputs.items()}).items():
            if name not in self._outputs:
                raise RunError(f'"{name}" is not an output.' + suggestion(name, self._outputs))
            outputs[self._outputs[name]] = self._numbers(name, value, outputs[self._outputs[name]].shape)

    def _numbers(self, name: str, value: Any, shape: tuple[int, ...]) -> Any:
        kinds = set(map(type, value)) if isinstance(value, list) else {type(value)}
        with suppress(ValueError, OverflowError):
            if kinds <= {float, int, bool, str} and (numbers := np.array(value, float)).shape == shape:
                if str in kinds:
                    self._warn(f'the program gives text in "{name}". Write numbers, without quotes')
                if bool in kinds and name not in _FLAGS:
                    self._warn(f'the program gives true or false in "{name}", which is read as 1 or 0. Write numbers')
                return numbers
        wanted = f"{shape[0]} numbers" if shape else "one number"
        raise RunError(f'"{name}" takes {wanted}, not {json.dumps(value)[:200]}')

    def _ask(self, message: dict[str, Any]) -> dict[str, Any]:
        with suppress(BrokenPipeError):
            self.process.stdin.write(json.dumps(message).encode() + b"\n")
            self.process.stdin.flush()
        if not (line := self.process.stdout.readline(MAX_LINE)):
            with suppress(subprocess.TimeoutExpired):
                raise RunError(f"the program {ending_of(self.process.wait(timeout=EXIT_TIME))}")
            raise RunError("the program closed its output")
        with suppress(ValueError, RecursionError):
            if line.endswith(b"\n") and isinstance(reply := self._decoder.decode(line.decode("utf-8-sig")), dict):
                return reply
        raise RunError(f"expected a JSON object on one line, and got {line[:80]!r}. Log to standard error instead")

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            keys = [key for key, _ in pairs]
            twice = next(key for key in keys if keys.count(key) > 1)
            self._warn(f'the program gives "{twice}" twice in one line, and only the last counts. Give it once')
        return found

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            warn("program-reply", message)

    def _end(self, kind: object, error: BaseException | None, traceback: object) -> None:
        """Only now is it certain that no line is left over: before, one may still be on its way."""
        failed_before = error or self.error
        code, unread = self._stop()
        if failed_before:
            return
        if unread:
            raise RunError(
                "the program wrote more lines than there were samples, so its commands may have been applied late. "
                f"Left unread: {unread.splitlines()[0][:80]!r}. {_ONE_LINE}"
            )
        if code:
            raise RunError(f"at the end of its input, the program {ending_of(code)}")
        if code is None:
            warn(
                "program-exit",
                f"the program was killed {EXIT_TIME} s after the end of its input. Make it exit there, with status 0",
            )

    def _stop(self) -> tuple[int | None, bytes]:
        """Its return code, or None if it had to be killed, and the start of what it wrote that was not read."""
        code = None
        with self.process.stdout as output:
            try:
                with suppress(OSError):
                    self.process.stdin.close()
                with suppress(subprocess.TimeoutExpired):
                    code = self.process.wait(timeout=EXIT_TIME)
            finally:
                self.process.kill()
                self.process.wait()
            if os.name == "posix":
                os.set_blocking(output.fileno(), False)  # a child of the program may still hold the pipe
            return code, (output.read(MAX_LINE) or b"").strip()


def _is_full(pipe: Any) -> bool:
    if not hasattr(select, "poll"):
        return False
    poll = select.poll()
    poll.register(pipe, select.POLLOUT)
    return not poll.poll(0)


def _finite(value: Any) -> Any:
    """JSON has no infinity, so a missing limit is null."""
    return np.where(np.isfinite(value), value, np.array(None)).tolist()
