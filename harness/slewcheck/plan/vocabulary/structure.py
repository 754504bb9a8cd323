"""Flexible modes, slosh, thrusters and imbalance."""

from slewcheck.case import Case
from slewcheck.plan.sentences import given
from slewcheck.plan.vocabulary.faults import FOR, add_fault
from slewcheck_models import units
from slewcheck_models.schema import Triple


@given("the spacecraft is rigid")
def rigid(case: Case) -> Case:
    """Its flexible modes and its slosh are locked. Its inertia stays."""
    return case.but(spacecraft=case.spacecraft.but(flexible_modes=(), slosh=()))


@given("the wheels are balanced")
def balanced(case: Case) -> Case:
    """Without their imbalance, the integration step need not follow their turning."""
    return case.but(spacecraft=case.spacecraft.but(wheels=[one.but(imbalance=None) for one in case.spacecraft.wheels]))


@given(
    "the frequency of flexible mode {mode:int} becomes {frequency:Hz} at {time:s}" + FOR,
    "the frequency of flexible mode 1 becomes 0.3 Hz at 60 s",
)
def softens(case: Case, mode: int, frequency: float, time: float, duration: float | None = None) -> Case:
    """As when a hinge comes loose."""
    return add_fault(case, "softening", mode=mode, frequency=frequency, time=time, duration=duration)


@given(
    "wheel {wheel:int} gains {size:quantity} of {kind:static|dynamic} imbalance at {time:s}" + FOR,
    "wheel 1 gains 2 g mm of static imbalance at 60 s",
)
def unbalanced(case: Case, wheel: int, size: str, kind: str, time: float, duration: float | None = None) -> Case:
    """In the phase of the imbalance that its entry in the spacecraft file gives."""
    gained = {kind: units.read(size, "kg m" if kind == "static" else "kg m^2")}
    return add_fault(case, "imbalance", wheel=wheel, time=time, duration=duration, **gained)


@given("thruster {number:int} sticks {how:open|shut} at {time:s}" + FOR, "thruster 1 sticks open at 60 s for 1 s")
def sticks(case: Case, number: int, how: str, time: float, duration: float | None = None) -> Case:
    """Whatever it is commanded."""
    return add_fault(case, f"stuck {how}", thruster=number, time=time, duration=duration)


@given(
    "thruster {number:int} is misaligned by {turn:rad[3]}[[ from {time:s}]]" + FOR,
    "thruster 1 is misaligned by [2, 2, 2] deg",
)
def misaligned(case: Case, number: int, turn: Triple, time: float = 0.0, duration: float | None = None) -> Case:
    """Its direction is turned by that rotation vector, in body axes."""
    return add_fault(case, "misaligned", thruster=number, turn=turn, time=time, duration=duration)
