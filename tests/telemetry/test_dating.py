from datetime import UTC, datetime

import pytest

from building import case
from slewcheck.criteria.checks import check_traces
from slewcheck.criteria.wording import parse_criterion
from slewcheck.notes import taking_notes
from slewcheck.plan.vocabulary.surroundings import dated
from slewcheck.telemetry.mapping import Mapped
from slewcheck.telemetry.reading import read_mapped

ORBIT = {"altitude": 500e3}
SEPTEMBER = "2025-09-22T12:00:0{}"


def sunlight(folder, stamp, unit, orbit=ORBIT, date=None, sentence="the mean sunlight is at most 1"):
    """On the inertial x axis, which points at the Sun in March and away from it in September."""
    (folder / "log.csv").write_text("t,x,y,z\n" + "".join(f"{stamp.format(t)},6900,0,0\n" for t in range(4)))
    recording = read_mapped(folder / "log.csv", [Mapped.of("time", "t", unit), Mapped.of("position", "x,y,z", "km")])
    given = orbit and case(orbit=orbit).but(controllers=[])
    with taking_notes() as notes:
        trace = recording.trace(dated(given, date) if date else given)
        check = check_traces(parse_criterion(sentence), lambda measure: trace)
    return check.measured, [warning.message for warning in notes.warnings]


@pytest.mark.parametrize("orbit", [None, ORBIT, {**ORBIT, "epoch": datetime(2019, 3, 20, tzinfo=UTC)}])
def test_a_recording_places_the_sun_at_its_own_date(tmp_path, orbit):
    assert sunlight(tmp_path, SEPTEMBER, "date", orbit) == (0, [])


@pytest.mark.parametrize("date", ["2026-03-20 12:00", "2025-03-20 12:00", "2025-09-22 14:00"])
def test_a_date_that_contradicts_the_recording_warns(tmp_path, date):
    measured, (warning,) = sunlight(tmp_path, SEPTEMBER, "date", date=date)
    assert measured == 0
    assert sunlight(tmp_path, SEPTEMBER, "date", date=warning.split('"')[-2]) == (0, [])


@pytest.mark.parametrize(("stamp", "unit"), [("{}", "s"), ("12:00:0{}", "%H:%M:%S")])
def test_an_undated_recording_warns_only_if_the_date_is_needed_and_not_given(tmp_path, stamp, unit):
    measured, (warning,) = sunlight(tmp_path, stamp, unit)
    assert (measured, "depends on the date" in warning) == (1, True)
    assert sunlight(tmp_path, stamp, unit, date="2025-09-22 12:00") == (0, [])
    assert sunlight(tmp_path, stamp, unit, date="2025-03-20 12:00") == (1, [])
    assert sunlight(tmp_path, stamp, unit, sentence="the latitude stays below 1 deg") == (0, [])
