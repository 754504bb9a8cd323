import numpy as np
import pytest

from building import case
from slewcheck.plan.effects.unseen import Timeline

CONTROLLERS = [{"source": "pd", "period": 0.3}, {"source": "pd", "period": 0.5, "start": 2.0}]
DUE = [0.0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.0, 2.5, 3.0, 3.5]


def drawn_fault(random):
    kind = str(random.choice(["missed cycles", "stuck", "dropout", "jump", "spike"]))
    fault = {"kind": kind, "time": random.integers(0, 40) / 10 + 0.01}
    if kind == "missed cycles":
        return fault | {"count": int(random.integers(1, 6))}
    fault |= {"sensor": "gyro", "offset": (1, 1, 1) if kind in ("jump", "spike") else ()}
    return fault if kind == "spike" or random.random() < 0.3 else fault | {"duration": random.integers(1, 15) / 10}


def covered(fault):
    later = [time for time in DUE if time >= fault.time]
    if fault.kind in ("missed cycles", "spike"):
        return set(later[: getattr(fault, "count", 1)])
    return {time for time in later if time < fault.time + (fault.duration or np.inf)}


def hides(other, fault):
    if "missed cycles" in (other.kind, fault.kind):
        return other.kind == "missed cycles"
    if other.kind == fault.kind:
        return fault.kind in ("stuck", "dropout") and other.time < fault.time
    return other.kind == "dropout" or (other.kind == "stuck" and fault.kind != "dropout")


@pytest.mark.parametrize("seed", range(5))
def test_what_a_fault_reaches_is_what_a_list_of_the_samples_gives(seed):
    random = np.random.default_rng(seed)
    for _ in range(40):
        faults = {fault["time"]: fault for fault in (drawn_fault(random) for _ in range(4))}
        run = case(duration=4, controllers=CONTROLLERS, faults=list(faults.values()))
        timeline = Timeline(run)
        for number, fault in enumerate(run.faults):
            hidden = [covered(other) for other in run.faults if other is not fault and hides(other, fault)]
            assert timeline.meets_a_sample(number) == bool(covered(fault))
            assert timeline.is_news(number) == bool(covered(fault).difference(*hidden))
        calls = set(DUE).difference(*(covered(fault) for fault in run.faults if fault.kind == "missed cycles"))
        start = random.integers(0, 40) / 10 + 0.01
        assert timeline.is_seen(start, start + 0.4) == any(start <= time < start + 0.4 for time in calls)


@pytest.mark.parametrize(
    ("faults", "hidden"),
    [
        ([("seizure", 1, None), ("power loss", 2, None)], [1]),
        ([("seizure", 1, 1.0), ("power loss", 3, None)], []),
        ([("power loss", 1, 9.0), ("power loss", 2, 1.0), ("power loss", 4, 1.0)], [1, 2]),
        ([("power loss", 2, 1.0), ("power loss", 1, 1.5), ("seizure", 2.5, None)], []),
    ],
)
def test_a_wheel_fault_is_hidden_by_one_that_lasts_throughout_it(faults, hidden):
    run = case(faults=[{"kind": kind, "wheel": 1, "time": time, "duration": span} for kind, time, span in faults])
    assert [number for number in range(len(faults)) if not Timeline(run).is_news(number)] == hidden
