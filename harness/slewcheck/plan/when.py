"""The When-steps. Each turns what has been given so far into a run."""

from dataclasses import dataclass, field
from itertools import pairwise

from slewcheck.campaigns.binomial import MAX_RUNS
from slewcheck.campaigns.draws import campaign_run
from slewcheck.case import Case
from slewcheck.errors import RunError, suggestion
from slewcheck.notes import warn
from slewcheck.plan.actions import Playback, Run
from slewcheck.plan.sentences import Vocabulary
from slewcheck.signals.definitions import definition
from slewcheck.simulation.timing import grid_of, periods
from slewcheck.telemetry.recording import Recording

when = Vocabulary()


@dataclass
class SoFar:
    case: Case | None = None
    recording: Recording | None = None
    runs: dict[str, Run | Playback] = field(default_factory=dict)

    def lasting(self, duration: float) -> Case:
        if self.case is None:
            raise ValueError('name the spacecraft first, as in: Given the spacecraft "my-satellite"')
        case = self.case.but(duration=duration)
        case.require_complete()
        grid_of(case)
        for earlier, spec in pairwise(case.controllers):
            if spec.period is None and earlier.period not in (None, case.spacecraft.control_period):
                warn(
                    "period-reverts",
                    f"from {spec.start:g} s the controller runs at the spacecraft's period again, not every "
                    f'{earlier.period:g} s. Add "the controller runs every ..." after the step that names it',
                )
        return case

    def named(self, name: str) -> Run | Playback:
        if name not in self.runs:
            raise ValueError(f'no run before this step is named "{name}".' + suggestion(name, self.runs))
        return self.runs[name]


@when("the simulation runs for {duration:s}[[ as {name:text}]]", 'the simulation runs for 100 s as "baseline"')
def simulates(so_far: SoFar, duration: float, name: str = "") -> Run:
    """Runs the case built so far. Further Given-steps change it for a further run."""
    if (case := so_far.lasting(duration)).dispersions:
        raise ValueError("a single simulation would ignore the dispersions. Write: the campaign runs for ...")
    return Run(name, case)


@when(
    "the campaign runs[[ {runs:int} times]] for {duration:s}"
    "[[, allowing {may_fail:int} failure[[s]]]][[ as {name:text}]]",
    "the campaign runs for 100 s, allowing 1 failure",
)
def campaigns(so_far: SoFar, duration: float, runs: int | None = None, may_fail: int = 0, name: str = "") -> Run:
    """As many runs as its criteria need. "the campaign runs 200 times for 100 s" sets the number."""
    if runs is not None and (may_fail or not 1 <= runs <= MAX_RUNS):
        raise ValueError(f"give from 1 to {MAX_RUNS} runs, or the failures to allow, but not both")
    case = so_far.lasting(duration)
    if case.ranges and not case.dispersions:
        raise ValueError(
            "a campaign would ignore the ranges, which are for `slewcheck falsify`. Write: these dispersions:"
        )
    try:
        campaign_run(case, 0)
    except RunError as error:
        raise ValueError(str(error)) from None
    return Run(name, case, runs=runs or 0, may_fail=may_fail)


@when("the inputs of {earlier:text} are replayed as {name:text}", 'the inputs of "Python" are replayed as "C"')
def replays(so_far: SoFar, earlier: str, name: str) -> Run:
    """Feeds the controller named last the very inputs of an earlier run. That gives commands, and no motion."""
    leader = so_far.named(earlier)
    if not isinstance(leader, Run) or leader.replays or leader.runs is not None:
        raise ValueError("only the inputs of a simulation can be replayed")
    case = leader.case.but(controllers=so_far.lasting(leader.case.duration).controllers)
    if len(case.controllers) != 1 or periods(case) != periods(leader.case):
        raise ValueError("a replay needs one controller in each run, at the same period")
    return Run(name, case, leader.case)


@when("the telemetry is read[[ as {name:text}]]", 'the telemetry is read as "flight"')
def reads(so_far: SoFar, name: str = "") -> Playback:
    """Makes the recording a run, which criteria judge like any other."""
    if so_far.recording is None:
        raise ValueError('name the telemetry first, as in: Given the telemetry in "bench.csv":')
    for mapped in so_far.recording.signals:
        of_wheels = not mapped.is_own and definition(mapped.name).shape == "wheels"
        if (
            of_wheels
            and so_far.case
            and (count := len(mapped.columns)) != (wheels := len(so_far.case.spacecraft.wheels))
        ):
            raise ValueError(f"the {mapped.name} has {count} columns, and the spacecraft has {wheels} wheels")
    return Playback(name, so_far.recording, so_far.case and so_far.case.but(controllers=[]))
