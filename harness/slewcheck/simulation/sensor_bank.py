"""Sets a run's sensors up for the loop: their compiled models, their timing, their noise and their ports."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numba
import numpy as np
from numba.core.ccallback import CFunc

from slewcheck import progress
from slewcheck.case import Case
from slewcheck.faults import SensorFault
from slewcheck.loading.compiling import keyed_cache, sensor_files
from slewcheck.loading.ports import Ports
from slewcheck.notes import clear, warn
from slewcheck.simulation import timing
from slewcheck.simulation.sensing import WIRING, Sensing
from slewcheck_models.devices.sensor import KINDS, READING, TRUTH, Sensor
from slewcheck_models.devices.sensor_errors import SENSOR, describe
from slewcheck_models.environment.grid import step_at
from slewcheck_models.inlining import Record
from slewcheck_models.plant.noise import Flicker, Noise
from slewcheck_models.records import Records, fill, record


@dataclass(frozen=True)
class Fitted:
    """A sensor that works in this run."""

    described: Sensor
    record: Record
    memory: Records
    noise: Noise
    every: int  # steps between two readings, or between two ticks of its noise
    first_step: int

    def reading_at(self, step: int) -> int:
        """The number of its first reading from that step on."""
        return max(-((self.first_step - step) // self.every), 0)

    def step_of(self, reading: int) -> int:
        return self.first_step + reading * self.every


def missing_inputs(case: Case) -> dict[str, str]:
    """The inputs that this run cannot give, with the reason."""
    sensors, missing = case.spacecraft.sensors, dict[str, str]()
    if case.environment.magnetic_field == "none":
        blind = [name for name, sensor in sensors.named.items() if "field" in sensor.needs]
        missing |= dict.fromkeys(("magnetic_field", "model_field", *blind), "the run has no magnetic field")
    if case.orbit is None:
        missing |= dict.fromkeys(
            ("position", "velocity", "utc", "position_ecef", "velocity_ecef"), "the run has no orbit"
        )
    for name, kind in KINDS.items():
        if kind.fixed_input and getattr(sensors, name) is None:
            models = [f"model_{what}" for what in kind.needs if not sensors.need(what)]
            missing |= dict.fromkeys([kind.fixed_input, *models], f'the spacecraft has no "{name}" among its sensors')
    return missing


def port_of(name: str, ports: Ports) -> str:
    return name if name in ports.named else KINDS[name].fixed_input


def fit_sensors(case: Case, ports: Ports, step: float) -> tuple[Sensing, dict[str, Fitted]]:
    described = {n: one for n, one in case.spacecraft.sensors.fitted.items() if port_of(n, ports) not in ports.missing}
    records, fitted, lines, tick = np.zeros(len(described), SENSOR), {}, 0, timing.tick(case)
    for number, (name, sensor) in enumerate(described.items()):
        period, port = sensor.period or tick, port_of(name, ports)
        every, latency = round(period / step), step_at(sensor.latency, step)
        first_step = 0 if sensor.period else -latency % every  # so that a reading arrives just at a sample
        described_record, fresh_memory = _records_of(sensor, ports.wheels)
        records[number], memory = described_record[0], fresh_memory.copy()
        own = records[number]
        fill(own, memory=memory.ctypes.data, every=every)
        fill(own, values_at=ports.start_of(port), valid_at=ports.start_of(f"{port}_valid"))
        if sensor.has_own_timing:
            rows = latency // every + 1
            fill(own, is_timed=True, first_step=first_step, latency=latency, line_at=lines, line_rows=rows)
            lines += rows
        stride = sensor.random_walk * math.sqrt(period)
        size = sensor.errors(ports.wheels)
        flicker = Flicker(case.seed, name, size, sensor.flicker, period) if sensor.flicker else None
        noise = Noise(case.seed, name, size, sensor.deviations(period), stride, flicker)
        fitted[name] = Fitted(sensor, own, memory, noise, every, first_step)
    wiring = record(WIRING, any_timed=lines > 0, tells_field="model_field" not in ports.missing)
    truth, reading = record(TRUTH, wheels=ports.wheels, flattening=case.flattening), record(READING)
    return Sensing(wiring, truth, reading, records, np.zeros(lines, READING), ports.flat_inputs), fitted


def report_validity(case: Case, asked: dict[str, Fitted]) -> None:
    """Warns of each sensor that gave the controller no valid reading, although no fault was given for it."""
    faulty = {fault.sensor for fault in case.faults if isinstance(fault, SensorFault)}
    for name, sensor in asked.items():
        if sensor.record["was_valid"] or name in faulty:
            clear("never-valid", about=name)
            continue
        causes = [words for bit, words in enumerate(sensor.described.causes, 1) if sensor.record["causes"] >> bit & 1]
        cause = f", since {', or '.join(causes)}" if causes else ""
        message = f'the controller asked for the port "{name}", which was never valid{cause}'
        warn("never-valid", f"{message}. So the code that uses it was not tested here", edition=2, about=name)


@lru_cache
def _records_of(sensor: Sensor, wheels: int) -> tuple[Records, Records]:
    """The shared one, as far as it is the same in every run, and its kind's own."""
    memory = sensor.own_record()
    shared = record(SENSOR, function=compiled_measure(type(sensor), memory.dtype).address)
    describe(shared[0], sensor, wheels)
    return shared, memory


@cache
def compiled_measure(kind: type[Sensor], memory: np.dtype) -> CFunc:
    signature = numba.void(*map(numba.from_dtype, (memory, TRUTH, READING)))
    with progress.phase(progress.OWN_WORK), keyed_cache(sensor_files()):
        return numba.cfunc(signature, cache=True, error_model="numpy", _nrt=False)(kind.measure)
