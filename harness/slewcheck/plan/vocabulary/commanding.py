"""Commands, and what waits for an event or follows the mode."""

import re
from pathlib import Path

from slewcheck.case import Case, ModeReference
from slewcheck.criteria.formula.orbits import period_of
from slewcheck.criteria.wording import parse_event
from slewcheck.plan.sentences import Sentence, given, in_seconds
from slewcheck.signals.enumerations import state_key
from slewcheck_models import units
from slewcheck_models.guidance.reference import Reference


def _add(case: Case, **command: object) -> Case:
    return case.with_added("commands", command)


@given(
    "at {time:s}[[,]] the command {name:text} is sent[[ with {arguments:quantity}]]",
    'at 600 s the command "track" is sent with 32.2 deg, -110.9 deg',
)
def sent(case: Case, time: float, name: str, arguments: str = "") -> Case:
    """To the running controller, which keeps its state. Arguments arrive in SI. One not understood is an error."""
    listed = re.split(r",? and |, (?![^\[]*\])", arguments) if arguments else []
    values = [units.read(text, "any") for text in listed]
    flat = [number for value in values for number in (value if isinstance(value, tuple) else [value])]
    return _add(case, time=time, name=name, arguments=flat)


@given(
    "{at:at|from} {time:s}[[,]] the controller's {name:text} {verb:is|becomes|is set to|changes to} {value:quantity}",
    'at 300 s the controller\'s "damping" becomes 2 N m s/rad',
)
def retuned(case: Case, time: float, name: str, value: str, **_: str) -> Case:
    """Changes a parameter of the running controller, which keeps its state."""
    if value.startswith("["):
        raise ValueError(f'"{value}" should be one number')
    unit = units.split(value)[1]
    return _add(case, kind="parameter", time=time, name=name, arguments=[units.read(value, "any")], unit=unit)


@given("at {time:s}[[,]] the controller is reset", "at 600 s the controller is reset")
def reset(case: Case, time: float) -> Case:
    """It starts afresh, with the parameters that it first had. The time that it is told goes on."""
    return _add(case, kind="reset", time=time)


@given(
    "[[{delay:s} ]]{when:when|after} {event:words}, {step:step}",
    "2 s after the body rate rises above 0.1 deg/s, the gyro drops out for 5 s",
)
def triggered(case: Case, event: str, step: str, root: Path, delay: float = 0.0, **_: str) -> Case:
    """Any fault or command, without its time, at the first coming of any event. It is an error if that never comes."""
    parse_event(event, period_of(case))
    if not (timed := given.with_a_time(step)):
        raise ValueError(f'"{step}" is not a fault or a command. Write one as `slewcheck steps` does, less its time')
    changed = _applied(case, *given.find(timed), root)
    new = {key: getattr(changed, key)[len(getattr(case, key)) :] for key in ("faults", "commands")}
    if not any(new.values()):
        raise ValueError("only a fault or a command can wait for an event")
    waiting = {key: [one.but(time=delay, after=event) for one in actions] for key, actions in new.items()}
    return changed.model_copy(update={key: (*getattr(case, key), *actions) for key, actions in waiting.items()})


@given("in {mode:words} mode[[,]] {step:step}", "in sun mode it points at the Sun")
def in_mode(case: Case, mode: str, step: str, root: Path) -> Case:
    """Any sentence about the reference, for the time that the signal "mode" has that state, from one step after.

    One that turns does so from the start of the run.
    """
    mode, (sentence, arguments) = state_key(mode.strip('"')), given.find(step)
    own = next((one.reference for one in case.mode_references if one.mode == mode), None)
    if not own and changes_a_reference(sentence):
        raise ValueError(f"that mode has no reference to change. Give it one first, as in: in {mode} mode it points at")
    changed = _applied(case.but(references=[own or Reference()]), sentence, arguments, root)
    if not sentence.function.__module__.endswith("pointing") or "start" in arguments or changed.references[0].profile:
        raise ValueError("only a reference can follow the mode, and it takes neither a time nor a limit on its slew")
    others = [one for one in case.mode_references if one.mode != mode]
    following = sorted([*others, ModeReference(mode=mode, reference=changed.references[0])], key=lambda one: one.mode)
    return changed.but(references=case.references, mode_references=following)


def changes_a_reference(sentence: Sentence) -> bool:
    return sentence.template.startswith(("the reference ", "the slew "))


def _applied(case: Case, sentence: Sentence, arguments: dict[str, object], root: Path) -> Case:
    if sentence.takes("table"):
        raise ValueError("a step with a table cannot be part of another")
    return sentence.function(case, **in_seconds(arguments, case), **({"root": root} if sentence.takes("root") else {}))
