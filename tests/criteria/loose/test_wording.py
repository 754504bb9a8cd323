"""Ordinary wording, the one sentence for each meaning, and what is said of a sentence that is refused."""

import random
import re

import pytest

from building import REPO, shipped
from criteria.generated import FORMS, INDICES, SCOPES, SUBJECTS
from slewcheck.criteria.exact.explaining import MEANINGS, explain
from slewcheck.criteria.exact.printing import sentence_of
from slewcheck.criteria.formula.kinds import KINDS
from slewcheck.criteria.formula.meaning import meaning_of
from slewcheck.criteria.wording import exact_formula, parse_criterion, parses
from slewcheck.plan.glossary import entries_for

ALIKE = [
    [
        "the body rate about x stays at most 2 deg/s",
        "the body rate about x never exceeds 2 deg/s",
        "The roll rate shall not exceed 120 degrees per minute.",
        "the angular velocity remains within ±2 °/s about the x axis",
        "at all times, the x body rate must be no more than 2 dps",
    ],
    [
        "the pointing error stays below 1 deg while the sunlight is below 0.5 after 60 s",
        "in eclipse, the pointing error is less than 60 arc-minutes after the first minute",
        "after 1 min the pointing error during eclipse remains under 1°",
        "the pointing error is < 1 deg except in sunlight, from 60 s on",
    ],
    [
        'whenever the body rate rises above 10 deg/s, the mode is "safe" within 5 s',
        "if the angular rate goes above 10 deg/s then the spacecraft shall enter SAFE_MODE within five seconds",
        'the signal "mode" changes to "Safe" within 5 s after the body rate rises above 10 deg/s',
        "within 5 s of the body rate increases above 10 deg/s, it switches to safe mode",
    ],
    [
        "the body rate falls below 2 deg/s within 30 s",
        "the tumble rate is reduced to less than 2 deg/s within 30 s of deployment",
        "the time until the body rate is below 2 deg/s is at most 0.5 min",
    ],
    [
        "the angle between the -z axis and the Sun stays above 40 deg",
        "the Sun remains more than 40 deg away from the -Z face",
        "the Sun never comes within 40 deg of -z",
        "the Sun angle of the -z axis is greater than 40 deg",
    ],
    [
        "the RPE over 10 s of the knowledge error stays below 5 arcsec for 95 % of the time",
        "the relative knowledge error is below 5 arcseconds over any 10 s window, at least 95 % of the time",
    ],
    ["the mean power is at most 1 W", "the average power consumption does not exceed 1000 mW"],
    [
        "the roll error stays below 1 deg, and the pitch error stays below 1 deg",
        "the pitch and roll errors are less than 1 deg",
    ],
    [
        'the power stays below 1 W while the mode has been "nadir" for 60 s',
        "the power stays below 1 W from 60 s after entering nadir mode",
    ],
    [
        "the attitude error settles within 1 deg in 60 s",
        "the attitude error falls below 1 deg within 60 s and stays there",
    ],
    [
        "the pointing error settles within 1 deg in 60 s after the fault",
        "the pointing error recovers to within 1 deg within 60 s of the fault",
        "whenever a fault occurs, the pointing error is back below 1 deg within 1 min",
    ],
    [
        "the power is below 1 W within 9 s after wheel 1 fails or the gyro fails and stays there",
        "the power recovers to below 1 W within 9 s after wheel 1 fails or the gyro fails",
    ],
    [
        "whenever a fault comes, the power is below 1 W and the roll error is below 1 deg within 9 s and stays there",
        "the power recovers to below 1 W and the roll error recovers to below 1 deg within 9 s of the fault",
    ],
    [
        "the power stays below 1 W in sunlight, and the power stays below 2 W in eclipse",
        "the power shall be less than 1 W in sunlight and 2 W in eclipse",
    ],
    [
        "the knowledge error about y stays below 1 deg, and the knowledge error about x and z stays below 2 deg",
        "the attitude knowledge error is < 1° in pitch and < 2° in roll and yaw",
    ],
    [
        "the roll error stays below 1 deg, and the yaw error stays below 3 deg",
        "the roll error stays below 1 deg and the yaw error below 3 deg",
    ],
    ["the RMS pointing error after 9 s is below 1 deg", "the pointing error is below 1 deg RMS after 9 s"],
    ["the power stays below 1 W once wheel 1 fails", "if wheel 1 fails, the power shall be less than 1 W"],
    ["it never enters safe mode", 'the mode is never "safe"', "safe mode is never entered"],
]


def documented():
    manual = (REPO / "docs/criteria.md").read_text(encoding="utf-8") + (REPO / "docs/events.md").read_text("utf-8")
    tables = re.findall(r"^\| Example \|.*?\n\n", manual, re.DOTALL | re.M)
    return sorted({sentence for table in tables for sentence in re.findall(r"^\| `(.*?)`", table, re.M)})


def released():
    pick = random.Random(0)
    sentences = {then.criterion.text for one in shipped().scenarios.values() for then in one.checks.values()}
    for form in FORMS * 2:
        subject, unit = pick.choice(list(SUBJECTS.items()))
        sentences.add(form.format(x=pick.choice(["", "", *INDICES]) + subject, unit=unit, scope=pick.choice(SCOPES)))
    return sorted(filter(parses, sentences))


@pytest.mark.parametrize("sentences", ALIKE, ids=lambda sentences: sentences[0])
def test_wordings_of_one_meaning_are_equal(sentences):
    assert len({meaning_of(parse_criterion(one)) for one in sentences}) == 1


def test_different_meanings_differ():
    sentences = {sentence_of(parse_criterion(one)): one for one in [*documented(), *(group[0] for group in ALIKE)]}
    meanings = {meaning_of(parse_criterion(one)) for one in sentences.values()}
    assert len(sentences) - 3 <= len(meanings) > 80  # a few measures have a noun and a verb


def test_the_exact_sentence_means_the_same_and_each_criterion_is_explained():
    criteria = [parse_criterion(one) for one in [*documented(), *released(), *(group[-1] for group in ALIKE)]]
    assert [one.text for one in criteria if meaning_of(exact_formula(sentence_of(one))) != meaning_of(one)] == []
    assert all(all(explain(one)) for one in criteria)
    assert MEANINGS.keys() == KINDS.keys()


def refusal(sentence):
    with pytest.raises(ValueError) as error:
        parse_criterion(sentence)
    return str(error.value)


@pytest.mark.parametrize(
    ("sentence", "hints"),
    [
        ("the pointing eror stays belw 1 deg", ["the pointing error stays below 1 deg"]),
        ("the position error stays below 1 deg", []),
        ("the pointing offset stays below 1 deg", []),
        ("the wheel speed stays within 500 rpm of its limit", []),
        ("the power exceeds 5 W", ["the power stays above 5 W", "the power is above 5 W at some time"]),
        ("the spin rate about z stays below 3 rpm", ["the body rate about z stays below 3 rpm"]),
        (
            "the Sun never enters a 30 deg cone around +z",
            ["the angle between the +z axis and the Sun stays above 30 deg"],
        ),
        (
            "the roll error stays below 1 deg (3σ)",
            [
                "the roll error stays below 1 deg for 99.73 % of the time",
                "the roll error stays below 1 deg in 99.73 % of runs with 90 % confidence",
                "the roll error stays below 1 deg for 99.73 % of all runs and times with 90 % confidence",
            ],
        ),
        (
            "the power stays below 1 W and the roll error stays below 1 deg after 9 s",
            [
                "after 9 s, the power stays below 1 W, and after 9 s, the roll error stays below 1 deg",
                "over the whole run, the power stays below 1 W, and after 9 s, the roll error stays below 1 deg",
            ],
        ),
    ],
)
def test_a_hint_is_a_whole_exact_sentence(sentence, hints):
    assert re.findall(r"(?m)^    (\w.*)", refusal(sentence)) == hints
    assert all(map(exact_formula, hints))


@pytest.mark.parametrize(
    ("step", "hints"),
    [
        ("it strats at [1, 0, 0] deg", ["it starts at [1, 0, 0] deg"]),
        ("wheel 2 fails at 9 s", ["wheel 2 loses power at 9 s", "wheel 2 seizes at 9 s"]),
    ],
)
def test_a_slip_in_a_step_gets_steps_as_hints(step, hints):
    with pytest.raises(ValueError) as error:
        entries_for(step)
    assert re.findall(r"(?m)^    (.*)", str(error.value)) == hints


@pytest.mark.parametrize(
    ("sentence", "cause"),
    [
        ("the battery stays above 40 %", "missing from slewcheck"),
        ("the wobble stays below 1 deg", '"wobble" is not a signal'),
        ("the power stays quite below 1 W", '"quite" is not understood'),
        ("the power is above 1 W for at most 5 s", "at a time"),
        ("when it enters eclipse, the power falls below 1 W", "say how soon"),
        ('the power stays below 1 W while the mode is "a" and the mode is "b" or it is in eclipse', "brackets"),
        ("the angle between the Sun and the Sun stays below 1 deg", "two different directions"),
        ("in nadir mode, it never enters safe mode", "could not fail"),
        ("when it enters eclipse, the power is below 1 W", "at that instant, or from then on"),
        ("the power shall not exceed 2 W for at least 150 s", "allow a shorter stay"),
        ("the power shall not exceed 2 W for 5 % of the time", "for more than 5 %"),
        ("the power is below 2 W at 50 s after it enters safe mode", "during the first 50 s after"),
        ("the body rate shall not reach 5 deg/s", "on which side"),
        ("the wheel speed stays within 500 rpm of its limit", "not a share"),
        ("it shall not enter safe mode or leave nadir mode", "a subject of its own"),
        ("the power falls below 1 W within 5 deg", "cannot be converted"),
        ("the mode is 1 and " * 30 + "the mode is 2", "limit of 80 words"),
    ],
)
def test_a_refusal_says_why_and_lists_no_keywords(sentence, cause):
    assert cause in refusal(sentence)
    assert refusal(sentence).count('"') <= 8


def test_jumbled_sentences_are_understood_or_refused_but_never_crash():
    pick, words = random.Random(0), [one.split() for one in documented()]
    understood = 0
    for _ in range(200):
        first, second = pick.sample(words, 2)
        sentence = " ".join(first[: pick.randrange(2, len(first) + 1)] + second[pick.randrange(len(second)) :])
        if parses(sentence):
            understood += 1
            criterion = parse_criterion(sentence)
            assert meaning_of(exact_formula(explain(criterion).sentence)) == meaning_of(criterion), sentence
    assert understood > 5
