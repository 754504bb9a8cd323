"""Seeded traces and sentences that cover every measure, part and scope."""

from dataclasses import astuple

import numpy as np

from building import case, craft
from slewcheck.criteria.measures.agreement import agreement_reading, differences
from slewcheck.criteria.measures.measuring import read
from slewcheck.criteria.wording import parse_criterion
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace

LIMITED = case(craft(wheel={"max_speed": 1.0, "max_torque": 1.0}))
SUBJECTS = {
    "the roll error": "rad",
    "the signed value of the roll error": "rad",
    "the body rate": "rad/s",
    "the body rate on each axis": "rad/s",
    "the magnitude of the body rate about y": "rad/s",
    "the wheel speed": "rad/s",
    "the wheel torque": "N m",
    "the wheel torque of wheel 2": "N m",
    "the control torque": "N m",
}
INDICES = [
    "the MPE over 2 s of ",
    "the MPE over 0.77 s of ",
    "the PDE over 1 s across 7 s of ",
    "the PDE over 1.03 s across 3.3 s of ",
    "the RPE over 2 s of ",
    "the RPE over 0.77 s of ",
    "the RPE over 2 s at the end of each window of ",
    "the RPE over 1.26 s at the worst time in each window of ",
    "the RPE over 2 s at the worst time in each window of ",
    "the RPE over 1.26 s at a random time in each window of ",
]
FORMS = [
    "{x} {scope} stays below 2 {unit}",
    "{x} {scope} stays above -2 {unit}",
    "{x} {scope} stays between -1 and 2 {unit}",
    "{x} {scope} stays below 2 {unit} for 93.1379 % of the time",
    "{x} {scope} stays below 0.4 {unit} for 90 % of all runs and times with 90 % confidence",
    "{x} {scope} settles within 0.5 {unit} in 1 s",
    "{x} {scope} never crosses zero",
    "{x} {scope} decreases",
    "{x} {scope} never rises",
    "{x} {scope} never falls",
    "{x} is below 1 {unit} at 17.33 s",
    "the mean of {x} {scope} is below 0.1 {unit}",
    "the RMS of {x} {scope} is below 0.3 {unit}",
    "the RMS of {x} {scope} is below 1 {unit} in each window",
    "the integral of {x} {scope} is below 1 {unit} s",
    "the final value of {x} {scope} is below 1 {unit}",
    "the overshoot of {x} {scope} is below 1 {unit}",
    "the overshoot of {x} {scope} is below 10 %",
    "the decay rate of {x} {scope} is above 1 1/s",
    "the time of the peak of {x} {scope} is below 9 s",
    "the time of the minimum of {x} {scope} is below 9 s",
    '{x} {scope} agrees with that in "b" within 0.3 {unit}',
    'the attitude about y {scope} agrees with that in "b" within 0.3',
    '"a" agrees with "b" within 30 % {scope}',
]
SCOPES = [
    "",
    "",
    "after 7.2 s",
    "between 3 and 31.05 s",
    "during the last 20 s",
    "while the sunlight is above 0.5",
    "while the pitch error is below 0.3 rad",
    "within 9 s after the sunlight rises above 0.5 before 30 s",
    "within 14 s after the sunlight rises above 0.5 between 12 and 25 s while the pitch error is above -0.4 rad",
    "within 8 s after the sunlight rises above 0.5 within 3 s after the pitch error falls below 0.1 rad before 30 s",
    "once the sunlight falls below 0.5",
    "once the yaw error settles within 0.5 rad",
    "once the wheel torque settles within 0.9 N m while the sunlight is above 0.5",
]


def times(random):
    count = random.choice([161, 401])
    uneven = np.cumsum(np.append(0, random.uniform(0.3, 1, count)))
    return uneven * 40 / uneven[-1] if random.random() < 0.3 else np.linspace(0, 40, count)


def rows(random, time, count):
    """Of one sort: decaying, growing, drifting, noisy or held, some with a gap."""
    size, rate, phase = random.uniform(0.1, 1, (3, count, 1))
    wave, noise = np.cos(8 * rate * time + 6 * phase), random.normal(size=(count, len(time)))
    found = [
        2 * size * np.exp(-rate * time) * wave + 1e-3 * noise,
        2 * size * np.exp(-rate * time / 2),
        0.03 * size * np.exp(time / 16) * wave,
        size * time / 150 + 1e-3 * noise,
        0.1 * noise,
        np.round(1.5 * size * wave, 1),
    ][random.integers(6)]
    if random.random() < 0.04:
        found[-1, random.integers(len(time))] = np.nan
    return found


def trace(random, time):
    counts = {"roll error": 1, "pitch error": 1, "yaw error": 1, "body rate": 3, "control torque": 3}
    signals = {name: rows(random, time, count) for name, count in counts.items()}
    signals |= {name: rows(random, time, 4).clip(-1, 1) for name in ("wheel speed", "wheel torque")}
    turning = np.array([np.cos(time / 9), 0 * time, np.sin(time / 9), 0 * time]) + 0.1 * rows(random, time, 4)
    signals["attitude"] = turning * random.choice([-1, 1], len(time))
    signals["attitude estimate"] = np.where(abs(time - random.uniform(0, 40)) < 3, np.nan, turning)
    signals["sunlight"] = 1.0 * (np.sin(random.uniform(0.3, 1.2) * time + random.uniform(0, 6)) > -0.5)[None]
    return Trace(time, signals, LIMITED)


def example(seed):
    """A criterion and two traces. The forms come in turn."""
    random = np.random.default_rng(seed)
    while True:
        subject = str(random.choice(list(SUBJECTS)))
        index = random.choice(INDICES) if random.random() < 0.35 else ""
        text = FORMS[seed % len(FORMS)].format(x=index + subject, scope=random.choice(SCOPES), unit=SUBJECTS[subject])
        try:
            criterion = parse_criterion(text)
        except ValueError:
            continue
        time = times(random)
        return criterion, trace(random, time), trace(random, time if random.random() < 0.5 else times(random))


def outcome(criterion, ours, theirs):
    """The reading as a flat tuple, or the error's text."""
    measure = criterion.measure
    try:
        if measure.other:
            reading = agreement_reading(differences(measure, ours, theirs), criterion.amounts[0].si)
        else:
            reading = read(ours, measure)
    except RunError as error:
        return (str(error),)
    low, high, *rest = astuple(reading)
    return (*low, *high, *rest)
