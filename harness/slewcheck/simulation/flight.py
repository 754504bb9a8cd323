"""One run in progress: sets the loop up from a Case, and drives it past switches and faults, a stretch at a time."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any, Self

from slewcheck import progress
from slewcheck.case import Case, ControllerSpec
from slewcheck.commanding import Command
from slewcheck.errors import Diverged, RunError, cause
from slewcheck.extensions import load_extensions
from slewcheck.isolation import process_state
from slewcheck.loading.enclosure import Enclosure
from slewcheck.loading.ports import Ports
from slewcheck.loading.running import Running, describe
from slewcheck.loading.sources import is_reference
from slewcheck.loading.start import start_controller
from slewcheck.notes import Notes, note, warn
from slewcheck.signals.enumerations import declared
from slewcheck.simulation import loop, timing
from slewcheck.simulation.breakdowns import explained
from slewcheck.simulation.commands import in_order_of_arrival, mode_codes, send, warn_of_idle_references
from slewcheck.simulation.computer import DIVERGED, DONE, booted, handed_over
from slewcheck.simulation.faults import Event, fault_events
from slewcheck.simulation.initial import guide_and_start
from slewcheck.simulation.own_torques import OFF_THE_GRID, own_torques
from slewcheck.simulation.randomness import Randomness
from slewcheck.simulation.recording import Recording
from slewcheck.simulation.sensor_bank import compiled_measure, fit_sensors, missing_inputs, report_validity
from slewcheck_models.devices.sensor import KINDS
from slewcheck_models.devices.thrusters import ThrusterFault, doubts
from slewcheck_models.environment.curves import Block
from slewcheck_models.environment.grid import Grid, step_at
from slewcheck_models.environment.scene import SPACING, build_scene, scene_pieces
from slewcheck_models.plant.state import build_plant

STRETCH = 2**14  # steps, whose log and noise fit a processor's cache


def warm_up() -> None:
    """Loads the compiled loop, and what any run builds once, so that a fork of this process need not."""
    craft = {"inertia": ["1 kg m^2"] * 3, "control_period": 1, "sensors": {}}
    case = Case.model_validate({"spacecraft": craft, "controllers": [{"source": "B-dot"}], "duration": 1})
    with Flight(case) as flight:
        flight.advance(1)
    for kind in KINDS.values():
        if kind.fixed_input:
            compiled_measure(kind, kind().own_record().dtype)


class Flight:
    def __init__(self, case: Case, half_step: bool = False) -> None:
        craft, self._half_step = case.spacecraft, half_step
        if case.extensions:
            load_extensions(case.extensions, afresh=bool(case.disturbances))
        self.case, self.now, self._were_in_force = case, 0, set[int]()
        self.scene = build_scene(case.environment, case.orbit, craft.sensors.sought)
        try:
            case.require_complete()
            if any(action.after for action in case.actions):
                raise ValueError("a fault or a command still waits for its event")
            self.grid = timing.grid_of(case)
            if half_step:
                self.grid = Grid(self.grid.step / 2, self.grid.steps * 2)
            self._commands = in_order_of_arrival(case, self.grid)
            self.guide, attitude, rate = guide_and_start(case, self.grid)
        except ValueError as error:
            raise RunError(cause(error)) from None
        self._look_up_curves()
        self.plant = build_plant(craft, attitude, rate)
        self.ports = Ports(craft, missing_inputs(case))
        self.computer = booted(self.ports, self.grid.step)
        self.sensing, self.sensors = fit_sensors(case, self.ports, self.grid.step)
        self._randomness = Randomness(case, self.sensors.values(), self.grid.step)
        self.events: list[Event] = []
        self.phases: list[tuple[int, Running]] = []  # the step at which each controller takes over
        self._cleanup, self._acted, self._asked = ExitStack(), set[str](), set[str]()
        self._enclosure: Enclosure | None = None  # of the controller in charge

    def __enter__(self) -> Self:
        case, step = self.case, self.grid.step
        with ExitStack() as cleanup:
            if case.extensions or not all(is_reference(one.source) for one in case.controllers):
                cleanup.enter_context(process_state.restored())
            for spec, period in zip(case.controllers, timing.periods(case), strict=True):
                running, enclosure = start_controller(spec, case.spacecraft, self.ports, cleanup)
                self._asked |= self.ports.asked
                self.phases.append((step_at(spec.start, step), running))
                self.schedule(self.phases[-1][0], partial(self._hand_over, spec, running, enclosure, period))
            cleanup.callback(self._leave_enclosure)
            self._cleanup = cleanup.pop_all()
        for event in fault_events(case, self.plant, self.computer, self.sensors, self.ports.flat_inputs):
            self.schedule(*event)
        for sample, command in self._commands:
            self.schedule(sample, partial(self._command, command))
        self._own_torques = own_torques(
            case, self.plant, self.ports, step * OFF_THE_GRID * self._half_step, self._acted
        )
        self.computer.clock["disturbance"] = self._own_torques.function
        published = [(start, {n: declared(unit) for n, unit in one.signals.items()}) for start, one in self.phases]
        self.recording = Recording(
            case, self.grid, self.plant, self.ports, self.scene, self.guide.aim, self.computer.clock, published
        )
        self.log = self.recording.log
        return self

    def __exit__(self, *details: Any) -> None:
        with progress.phase(progress.STARTING):
            self._cleanup.__exit__(*details)

    def schedule(self, step: int, action: Callable[[], None]) -> None:
        self.events.append((step, action))
        self.events.sort(key=lambda event: event[0])

    def begin(self) -> None:
        """Carry out what is due at this step."""
        while self.events and self.events[0][0] <= self.now:
            self.events.pop(0)[1]()

    def advance(self, last: int) -> None:
        """Run on to the step `last`. A log that is full starts afresh."""
        while self.now < last:
            self.begin()
            if not self.log.first <= self.now < self.log.first + self.log.steps:
                self.log.open(self.now, min(STRETCH, self.grid.steps))
            if self.now not in self._curves_hold:
                self._look_up_curves()
            ends = (last, self.now + STRETCH, self.log.first + self.log.steps, self._curves_hold.stop)
            self._run(min(*ends, *(step for step, _ in self.events[:1])))
        if self.now in self.guide.starts[1:]:  # so that the last column has the reference that begins there
            self._look_up_curves()
            self._run(self.now)

    def report(self) -> None:
        """Notes what the whole run made use of, and what it left idle."""
        note(Notes(speed_commands=bool(self.computer.clock["has_used_speeds"][0])))
        for name in (name for name in self.case.disturbances if name not in self._acted):
            advice = 'If it is a short pulse, add "the integration step is at most ..."'
            warn("no-effect", f'the disturbance "{name}" was zero at every step of this run. {advice}')
        for doubt in doubts(self.plant.thrusters, [one for one in self.case.faults if isinstance(one, ThrusterFault)]):
            warn("thruster-fault", doubt)
        if self.case.mode_references:
            warn_of_idle_references(self.case, self._were_in_force)
        report_validity(self.case, {name: one for name, one in self.sensors.items() if name in self._asked})
        last = self.ports.outputs[0]
        if last["wheel_torque"][self.ports.wheels :].any() or last["wheel_speed"][self.ports.wheels :].any():
            warn(
                "missing-wheel",
                f"the controller commands a wheel beyond the spacecraft's {self.ports.wheels}. Leave those at zero",
            )

    @property
    def error(self) -> BaseException | None:
        """What a controller or a disturbance raised."""
        return next((one.failure for one in (self._own_torques, *(r for _, r in self.phases)) if one.failure), None)

    def _look_up_curves(self) -> None:
        case = self.case
        try:
            self._guidance, end = self.guide.at(self.now)
            if case.orbit:
                block = Block.at(self.now, self.grid, SPACING)
                pieces = scene_pieces(case.orbit, case.environment, case.spacecraft.sensors.sought, block)
                self.scene.settings["first_piece"], end = block.first, min(end, block.end(self.grid))
                self.scene = self.scene._replace(pieces=pieces)
        except ValueError as error:
            raise RunError(cause(error)) from None
        self._curves_hold = range(self.now, end)

    def _leave_enclosure(self) -> None:
        if self._enclosure:
            self._enclosure.leave()

    def _hand_over(self, spec: ControllerSpec, running: Running, enclosure: Enclosure, period: float) -> None:
        self._leave_enclosure()
        self._enclosure = enclosure
        enclosure.enter()
        self.computer = handed_over(self.computer, running, self.now, period, self.case.spacecraft.delay)
        self.plant.wheels["asked_speed"] = self.plant.wheels["speed"]
        self.running, self._in_charge = running, (spec, period)
        self.computer.clock["mode_at"], self._modes = mode_codes(self.case, running)
        self.computer.clock["mode"] = math.nan

    def _command(self, command: Command) -> None:
        if command.kind != "reset":
            send(command, self.running, self.now * self.grid.step)
            return
        spec, period = self._in_charge
        self._leave_enclosure()
        running, enclosure = start_controller(spec, self.case.spacecraft, self.ports, self._cleanup)
        self._cleanup.callback(self._leave_enclosure)
        self.phases.insert(sum(start <= self.now for start, _ in self.phases), (self.now, running))
        self._hand_over(spec, running, enclosure, period)

    def _follow_the_mode(self) -> None:
        clock = self.computer.clock[0]
        if clock["mode_at"] >= 0 and (mode := self.ports.outputs["signals"][0, clock["mode_at"]]) != clock["mode"]:
            clock["mode"] = mode
            if self._modes.get(mode) != self.guide.chosen:
                self.guide.chosen = self._modes.get(mode)
                self._look_up_curves()

    def _run(self, last: int) -> None:
        noise, shaking = self._randomness.draw(self.now, last), self._randomness.shaking
        parts = (self.plant, self.computer, self.sensing, self.scene, self._guidance, shaking, noise, self.log.sheet)
        if not loop.advance.overloads:
            loop.advance(self.now, self.now, *parts, progress.heartbeat)  # compiling is not the controller's time
        first = self.now
        with progress.phase(progress.FLYING):
            ending, self.now = loop.advance(first, last, *parts, progress.heartbeat)
        if self.now > first and (first or self.now > 1 or not self._modes):  # the first step comes before any mode
            self._were_in_force.add(int(self._guidance.aim["number"][0]))
        if ending == DONE:
            self._follow_the_mode()
            return
        error, when = self.error, f"at {self.now * self.grid.step:.6g} s"
        if isinstance(error, KeyboardInterrupt):
            raise error
        if self._own_torques.error:
            raise RunError(f"{when}, a disturbance failed: {describe(self._own_torques.error)}")
        kind = Diverged if ending == DIVERGED else RunError
        raise kind(f"{when}, {explained(ending, self.case.spacecraft, self.ports, error)}") from error
