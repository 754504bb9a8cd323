"""The one loop: sample, call the controller, hold its command, integrate."""

from slewcheck.loading.compiling import call_step, compile_loop
from slewcheck.progress import TIME
from slewcheck.simulation.computer import DIVERGED, DONE, FAULT, Computer, call_controller, enqueue, note_use, objection
from slewcheck.simulation.log import Sheet, log_early, log_late
from slewcheck.simulation.sensing import Sensing, inform, observe, sense
from slewcheck_models.devices.thrusters import burn
from slewcheck_models.devices.wheels import shake
from slewcheck_models.environment.scene import END, Scene, look_ahead, look_around
from slewcheck_models.guidance.following import Guidance, follow
from slewcheck_models.inlining import Record, inlined
from slewcheck_models.plant.gyrostat import integrate
from slewcheck_models.plant.state import Plant, actuate, note_command
from slewcheck_models.records import Records
from slewcheck_models.vectors import Array, dot, store, vector

MAX_TURN = 0.5  # rad in one step, beyond which RK4 no longer follows the motion


@inlined
def _shake(plant: Plant, shaking: Record, noise: Array, step: int) -> None:
    """Noise on the plant is drawn once a tick."""
    if (shaking.torque_at < 0 and shaking.jitter_at < 0) or step % shaking.steps_per_tick:
        return
    row = step // shaking.steps_per_tick - shaking.first_tick
    if shaking.torque_at >= 0:
        store(plant.body[0].held_torque, vector(noise[shaking.torque_at + 3 * row :]))
    if shaking.jitter_at >= 0:
        for i in range(len(plant.wheels)):
            shake(
                plant.wheels[i], plant.body[0].speed_mode != 0, noise[shaking.jitter_at + row * len(plant.wheels) + i]
            )


@inlined
def _sample(computer: Computer, plant: Plant) -> int:
    clock, outputs = computer.clock[0], computer.outputs[0]
    call_controller(computer)
    enqueue(computer)
    note_command(plant, outputs, clock.step * clock.steps_per_sample)
    note_use(clock, computer.inputs[0], outputs, len(plant.wheels))
    return objection(computer, plant)


@inlined
def _move(plant: Plant, computer: Computer, scene: Scene, sheet: Sheet, step: int, arrives: bool) -> None:
    """Over one step. It is split where a command arrives, and where a thruster shuts."""
    clock, start = computer.clock[0], 0.0
    while start < 1.0:
        if arrives and start >= clock.delay_fraction:
            actuate(plant, computer.queue[0], clock.step * clock.steps_per_sample)
            arrives = False
        end = clock.delay_fraction if arrives else 1.0
        if len(plant.thrusters):
            end = burn(plant.thrusters[0], start, end, clock.step)
        look_ahead(scene, (step + (start + end) / 2) * clock.step, (step + end) * clock.step)
        integrate(plant, scene, (end - start) * clock.step)
        if start == 0.0:  # what acts at the logged instant, and not a command that arrives after it
            log_late(sheet, step)
        start = end


def _advance(
    first: int,
    last: int,
    plant: Plant,
    computer: Computer,
    sensing: Sensing,
    scene: Scene,
    guidance: Guidance,
    shaking: Records,
    noise: Array,
    sheet: Sheet,
    heartbeat: Array,
) -> tuple[int, int]:
    """Run from step `first` up to step `last`, or until the mode changes. Returns how it ended, and at which step."""
    clock, inputs, outputs, aim = computer.clock[0], computer.inputs[0], computer.outputs[0], guidance.aim[0]
    phase = (first - clock.first_sample) % clock.steps_per_sample
    look_around(scene, first * clock.step, scene.ambient[END])
    for k in range(first, last + 1):
        if aim.moves or k == first:
            follow(guidance, k, clock.step)
        if k == last or (k > first and clock.mode_at >= 0 and outputs.signals[clock.mode_at] != clock.mode):
            log_early(sheet, k)
            log_late(sheet, k)
            return DONE, k
        heartbeat[TIME] = k * clock.step
        _shake(plant, shaking[0], noise, k)
        if clock.disturbance:
            call_step(clock.disturbance, clock.memory, inputs, outputs)
            if outputs.fault != 0:
                return FAULT, k
        if phase == 0 or sensing.wiring[0].any_timed:
            observe(sensing.truth[0], plant, scene, k * clock.step)
            sense(sensing, plant.body[0], noise, k, phase == 0)
        if phase == 0:
            inform(inputs, sensing, scene, aim)
            ending = _sample(computer, plant)
            if ending != DONE:
                return ending, k
        log_early(sheet, k)
        _move(plant, computer, scene, sheet, k, phase == clock.delay_steps and not clock.is_cut_off)
        rate = vector(plant.body[0].rate)
        if not dot(rate, rate) * clock.step**2 < MAX_TURN**2:
            return DIVERGED, k + 1
        phase = phase + 1 if phase + 1 < clock.steps_per_sample else 0
    return DONE, last


advance = compile_loop(_advance)
