"""The calls that a scenario makes in a worker, for one run."""

from dataclasses import replace

from slewcheck.case import Case
from slewcheck.criteria.formula.forms import Criterion
from slewcheck.isolation.process_state import seed_global_generators
from slewcheck.signals.gathering import Flown, Wanted
from slewcheck.signals.trace import Trace


def fly(case: Case, signals: list[str], replays: Case | None = None) -> Trace:
    return flown(case, Wanted(tuple(signals)), replays).trace


def flown(case: Case, wanted: Wanted, replays: Case | None = None, half_step: bool = False) -> Flown:
    from slewcheck.simulation import replay, streaming  # numba, which only a worker needs

    seed_global_generators(case.seed)
    if replays:
        return Flown(replay.replay(replays, case.controllers[0]))
    run = streaming.fly(case, wanted, half_step)
    return replace(run, trace=run.trace.only([*wanted.signals, *(() if run.table else wanted.tabled)]))


def holds_when_dead(case: Case, criteria: list[Criterion], wanted: Wanted) -> bool:
    from slewcheck.simulation.dead_run import hold_when_dead

    seed_global_generators(case.seed)
    return hold_when_dead(case, criteria, wanted)
