"""Between a scenario and its running controller: the commands that go one way, and the mode that comes back."""

from itertools import pairwise

from slewcheck import progress
from slewcheck.case import Case
from slewcheck.commanding import Command
from slewcheck.errors import RunError
from slewcheck.loading.parameters import check_unit
from slewcheck.loading.running import Running, describe
from slewcheck.notes import warn
from slewcheck.signals.enumerations import code_of, declared, states_of
from slewcheck.simulation.timing import sample_at
from slewcheck_models.environment.grid import Grid
from slewcheck_models.units import UnitError


def in_order_of_arrival(case: Case, grid: Grid) -> list[tuple[int, Command]]:
    """With the step of each. Raises ValueError for one that the controller could never act on."""
    found = [(sample_at(case, grid, one.time), one) for one in sorted(case.commands, key=lambda one: one.time)]
    for (sample, one), (following, later) in pairwise([*found, (-1, Command(kind="reset"))]):
        what = f'the {one.kind} "{one.name}" at {one.time:.6g} s'.replace(' ""', "")
        if sample >= grid.steps:
            raise ValueError(f"{what} comes after the controller's last sample")
        if sample == following and later.kind == "reset":
            raise ValueError(f"{what} is lost in the reset at {later.time:.6g} s, which comes before the same sample")
    return found


def warn_of_idle_references(case: Case, were_in_force: set[int]) -> None:
    for number, one in enumerate(case.mode_references, len(case.references)):
        if number not in were_in_force:
            warn(
                "hidden-reference", f"the run is never in {one.mode} mode, so the reference of that mode has no effect"
            )
    for number, reference in enumerate(case.references):
        if number and number not in were_in_force:
            warn(
                "hidden-reference",
                f"the reference from {reference.start:g} s has no effect, since that of a mode stands in for it",
            )


def send(command: Command, running: Running, time: float) -> None:
    what = f'the {command.kind} "{command.name}"'
    progress.heartbeat[progress.TIME] = time
    try:
        with progress.phase(progress.FLYING):
            if command.kind == "parameter":
                check_unit(command.name, command.unit, running.parameter_units.get(command.name))
                understood = running.set_parameter(command.name, command.arguments[0])
            else:
                understood = running.command(command.name, command.arguments)
    except (Exception, SystemExit) as error:
        raise RunError(f"at {time:.6g} s, {what} failed: {describe(error)}") from error
    if not understood:
        count = len(command.arguments) * (command.kind == "command")
        arguments = f", with {count} argument{'s' * (count > 1)}" if count else ""
        raise RunError(f"at {time:.6g} s, the controller did not understand {what}{arguments}")


def mode_signal(running: Running) -> tuple[int, dict[str, int]]:
    """Which of its signals is the mode, and its states. It may have none."""
    for at, (name, unit) in enumerate(running.signals.items()):
        try:
            if name.lower() == "mode":
                return at, states_of(declared(unit)) or {}
        except UnitError as error:
            raise RunError(f'the controller\'s signal "mode": {error}') from None
    return 0, {}


def mode_codes(case: Case, running: Running) -> tuple[int, dict[float, int]]:
    """Which of its signals is the mode, or -1, and for each mode that has a reference, that reference's number."""
    if not case.mode_references:
        return -1, {}
    at, states = mode_signal(running)
    if not states:
        raise RunError('a reference follows the mode, and the controller has no signal "mode" with named states')
    codes: dict[float, int] = {}
    for number, one in enumerate(case.mode_references):
        if (code := code_of(states, one.mode)) is None:
            raise RunError(f'a reference follows the mode "{one.mode}", and the modes are: {", ".join(states)}')
        codes[code] = number
    return at, codes
