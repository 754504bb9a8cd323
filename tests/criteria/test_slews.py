"""A slew has a begin and an end, which are those of its reference's profile."""

import numpy as np
import pytest

import slewcheck

BASE = ('the spacecraft "sat"', 'the controller "pd.py:PD"', "from 10 s it points at [30, 0, 0] deg")
END = 10 + 30 / 2 + 2 / 0.5  # it coasts at 2 deg/s, and loses 4 s in speeding up and slowing down
LENGTH = "while a slew is under way, taking all periods together, the power is below 9 kW for at most 60 s in total"


def test_during_and_after_a_slew_divide_the_run_where_the_profile_ends(project):
    trace = slewcheck.simulate(
        slewcheck.build_case(*BASE, "the slew is limited to 2 deg/s and 0.5 deg/s^2", duration=60)
    )
    rate = np.degrees(np.linalg.norm(trace["body rate"], axis=1))

    def measured(sentence):
        return slewcheck.check(sentence, trace, edition=2).measured

    assert measured(LENGTH) == pytest.approx(END - 10, abs=0.11)
    assert measured("while a slew is under way, the body rate stays below 9 deg/s") == pytest.approx(rate.max())
    after = measured("from 5 s after each time that a slew ends, the body rate stays below 9 deg/s")
    assert after == pytest.approx(rate[trace.time >= END + 5].max(), rel=0.05)
    assert after < rate.max() / 5


def test_without_a_profile_nothing_is_judged_during_a_slew(project):
    trace = slewcheck.simulate(slewcheck.build_case(*BASE, duration=60))
    with pytest.raises(slewcheck.RunError, match="limited to"):
        slewcheck.check("while a slew is under way, the body rate stays below 9 deg/s", trace)
