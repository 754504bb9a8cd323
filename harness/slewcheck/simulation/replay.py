"""Feeds one controller the very inputs that another had in closed loop."""

import numpy as np

from slewcheck import progress
from slewcheck.case import Case, ControllerSpec
from slewcheck.criteria.measures import agreement
from slewcheck.errors import RunError
from slewcheck.loading.running import Running
from slewcheck.signals.trace import Trace
from slewcheck.simulation import timing
from slewcheck.simulation.breakdowns import breakdown
from slewcheck.simulation.computer import SIZE, UNWRITTEN, take_old_signals
from slewcheck.simulation.flight import Flight
from slewcheck.simulation.triggers import timed
from slewcheck_models.environment.grid import step_at
from slewcheck_models.records import Records, by_name
from slewcheck_models.vectors import Array
from slewcheck_sut.layout import COMMANDS as COMMAND_LAYOUT

MAX_STEPS = 5_000_000  # since every input is kept
COMMANDS = (*agreement.COMMANDS, "attitude estimate", "position estimate")


def replay(case: Case, follower: ControllerSpec) -> Trace:
    """The follower's commands and signals. It flies nothing, so the Trace has no motion in it."""
    if case.commands:
        raise RunError("a run with commands cannot be replayed, since they are not among its inputs")
    with Flight(case := timed(case)) as leading:
        if (steps := leading.grid.steps) > MAX_STEPS:
            raise RunError(f"a run of {steps} steps is past the limit of {MAX_STEPS} for a replay")
        samples = _inputs_of(leading)
    with Flight(case.but(controllers=[follower])) as following, progress.phase(progress.FLYING):
        commands = _outputs_for(samples, following)
    called_at = [step_at(sample[0], leading.grid.step) for sample in samples]
    latest = np.searchsorted(called_at, np.arange(steps + 1), side="right")
    given, log = np.vstack([np.zeros(commands.shape[1]), commands])[latest], following.log
    held = np.ascontiguousarray(given[:, :SIZE]).view(COMMAND_LAYOUT)[:, 0]
    log.open(0, steps)
    for name, values in {
        "wheel mode": held["wheel_mode"][:, None],
        "commanded wheel torque": _commanded_torque(following, held, leading.log["wheel speed"]).T,
        "commanded wheel speed": held["wheel_speed"],
        "commanded dipole": held["dipole"]
        + sum(held["coil_dipole"] @ one for one in following.plant.magnetorquers["believed"]),
        "commanded body torque": held["body_torque"],
        "commanded on-time": held["thruster_on_time"].sum(axis=1, keepdims=True),
        "commanded thruster torque": np.minimum(held["thruster_on_time"] / timing.periods(following.case)[0], 1.0)
        @ following.plant.thrusters["believed"].sum(axis=0),
        "attitude estimate": held["attitude_estimate"],
        "position estimate": held["position_estimate"],
        "signals": given[:, SIZE:],
        **{name: given[:, at : at + 1] for name, (at, _) in following.recording.outputs.items()},
    }.items():
        log[name][:] = values.T[: len(log[name])]
    published = [*following.running.signals, *following.recording.outputs]
    return following.recording.trace(steps + 1).only(COMMANDS, published=published)


def _inputs_of(flight: Flight) -> list[Array]:
    samples, recorder, step = [], Running(flight.ports), flight.phases[0][1].caller()

    def record() -> None:
        samples.append(flight.ports.flat_inputs.copy())
        step()

    recorder.call_back(record)
    flight.schedule(0, lambda: flight.computer.clock["function"].fill(recorder.function))
    flight.log.open(0, flight.grid.steps)
    flight.advance(flight.grid.steps)
    return samples


def _outputs_for(samples: list[Array], flight: Flight) -> Array:
    ports, signals = flight.ports, len(flight.phases[0][1].signals)
    commands, outputs = np.zeros((len(samples), SIZE + signals)), by_name(ports.outputs)[0]
    flight.begin()
    step = flight.phases[0][1].caller()
    for number, sample in enumerate(samples):
        ports.flat_inputs[:], ports.flat_outputs[:] = sample, 0.0
        ports.outputs["signals"] = ports.outputs["reserved"] = UNWRITTEN
        progress.heartbeat[progress.TIME] = sample[0]
        step()
        take_old_signals(outputs, signals)
        if ports.outputs["fault"][0] or not np.isfinite(ports.flat_outputs).all():
            raise RunError(f"at {sample[0]:.6g} s, {breakdown(ports, flight.error)}")
        commands[number] = ports.flat_outputs[: SIZE + signals]
    return commands


def _commanded_torque(flight: Flight, held: Records, wheel_speed: Array) -> Array:
    """As in the loop, a speed command counts as the torque that its change implies."""
    (period,), steps, wheels = timing.periods(flight.case), flight.grid.steps, flight.ports.wheels
    per_sample, mode = round(period / flight.grid.step), held["wheel_mode"]
    asked = np.where(mode, held["wheel_speed"].T[:wheels], wheel_speed)[:, :steps:per_sample]
    change = np.diff(asked, prepend=wheel_speed[:, :1]) * flight.case.spacecraft.wheel_inertia[:, None] / period
    implied = change[:, np.minimum(np.arange(steps + 1) // per_sample, change.shape[1] - 1)]
    return np.where(mode, implied, held["wheel_torque"].T[:wheels])
