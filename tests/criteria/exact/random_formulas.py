"""Formulas from random walks through the exact grammar."""

import random
import re
from contextlib import suppress
from functools import cache

from slewcheck.criteria.exact.parsing import formula_of, parser

# Each has units that suit the signals beside it, so that many walks make sense.
FAMILIES = [
    (["roll error", "pointing error", "latitude", "attitude error", "angle between the +z axis and the Sun"], "deg"),
    (["wheel speed", "body rate", "rate error"], "rpm"),
    (["power", "generated power"], "W"),
    (["dipole"], "A m^2"),
    (["wheel speed", "wheel torque"], "%"),
]
FIXED = {
    "as the median of {} seeds": ["5"],
    "in {} of runs with {} confidence": ["95 %", "90 %"],
    "for {} of all runs and times with {} confidence": ["95 %", "90 %"],
    "in all of {} runs": ["20"],
    "for {} of the time": ["95 %"],
    "{} of": ["50 %"],
    "between {} and {} times": ["1", "3"],
    "in the band from {} to {}": ["1 Hz", "4 Hz"],
    "in the band above {}": ["1 Hz"],
    "in the band below {}": ["4 Hz"],
    "{text} agrees with {text} within {}": ["1 %"],
}
WORDS = {
    "text": ['"a"', '"b"', '"coast phase"'],
    "texts": ['"wait", "sun", "nadir"'],
    "choices": ['"safe" or "sun"', '"a", "b" or "c"'],
    "mode": ["safe mode", '"sun pointing" mode'],
    "flag": ["true", "false"],
    "switch": ["on", "off"],
    "actuators": ["wheels", "magnetorquers", "thrusters"],
    "axis": list("xyz"),
    "number": ["2"],
    "times": ["once", "3 times"],
    "part": ["wheel", "sensor"],
    "numbered": ["wheel 2"],
    "figure": ["gain margin", "peak sensitivity", "phase margin"],
}
OF_LEVELS = {"level", "bound", "named", "atom", "by"}
TRIES = 60
SELDOM_WALKED = [
    "the peak signed value of the latitude is above 1 deg",
    "the overshoot of the roll error is below 10 %",
    'while it is in "sun pointing" mode, the mean power in "a" is below 1 W',
    'the mean power in "sun pointing" mode in "a" is below that in "safe hold" mode in "b"',
    "the pointing error stays below 1 deg for 95 % of all runs and times with 90 % confidence",
    "the wheel speed of each wheel by itself rises above 1 rpm eventually",
    "the body rate on each axis by itself rises above 1 rpm eventually",
    "the RPE over 1 s at a random time in each window stays below 1 deg for 95 % of the time",
    "while the body rate on any axis is above 1 rpm, the power stays below 1 W",
    "while the body rate on at least one axis is above 1 rpm, the power stays below 1 W",
    "the wheel speed of any wheel rises above 1 rpm at most once",
    "the wheel speed of at least one wheel is above 1 rpm at all times",
]


def all_rules():
    """In an order that does not depend on Python's hashes."""
    return sorted(parser().rules, key=lambda rule: (str(rule), str(rule.options.empty_indices)))


@cache
def rules():
    found = {}
    for rule in all_rules():
        found.setdefault(rule.origin.name, []).append(rule)
    return found


@cache
def phrases():
    return {terminal.name: terminal.pattern.value for terminal in parser().terminals}


@cache
def steps_to(target):
    """For each name in the grammar, the fewest rules that lead from it to that rule's own name."""
    steps = {target.origin.name: 0}
    for distance in range(1, 12):
        near = set(steps)
        steps |= {
            rule.origin.name: distance
            for rule in parser().rules
            if rule.origin.name not in near and near & set(names_in(rule))
        }
    return steps


def names_in(rule):
    return [symbol.name for symbol in rule.expansion if not symbol.is_term]


def weight(rule, depth):
    """Short productions are likelier, and more so the deeper the walk is."""
    return 1 if rule.origin.name in ("body", "measure") else 0.25 ** (len(names_in(rule)) * (1 + (depth > 7)))


def walk(pick, name, family, target, depth=0):
    """Yields the phrases of a walk that goes through the target, if it has one."""
    steps, options = steps_to(target) if target else {}, rules()[name]
    if target:
        nearer = {one for one in steps if steps[one] <= steps[name] - pick.choice([1, 1, 0, -1])} - {name}
        options = [rule for rule in options if nearer & set(names_in(rule))] if steps[name] else [target]
    rule = pick.choices(options, [weight(one, depth) for one in options])[0]
    leads_on = [at for at, one in enumerate(rule.expansion) if target and rule != target and one.name in nearer]
    on = pick.choice(leads_on or [None])
    for at, symbol in enumerate(rule.expansion):
        if symbol.is_term:
            yield filled(pick, phrases()[symbol.name], name, family)
        else:
            yield from walk(pick, symbol.name, family, target if at == on else None, depth + 1)


def filled(pick, phrase, rule, family):
    is_level = (rule in OF_LEVELS and "for {}" not in phrase) or re.search(r"(settles|\}) within \{", phrase)
    unit = family[1] if is_level or (rule, phrase) == ("measure", "within {}") else "s"
    unit = pick.choice([unit] * 5 + ["s", "%", ""]) if rule in ("bound", "length") else unit
    amounts = iter(FIXED.get(phrase) or [f"{pick.choice([1, 2, 2.5, -1][: 3 + bool(is_level)])} {unit}", f"30 {unit}"])
    words = WORDS | {"signal": family[0]}
    return re.sub(r"\{(\w*)\}", lambda blank: pick.choice(words[blank[1]]) if blank[1] else next(amounts), phrase)


def formula_through(pick, rule):
    """Gives None for a rule that no walk makes sense of, such as one that repeats a part."""
    for _ in range(TRIES):
        words = " ".join(walk(pick, "start", pick.choice(FAMILIES), rule)).split()
        text = re.sub(r" (?=[,)])|(?<=\() ", "", " ".join(words))
        with suppress(ValueError):
            if len(text) < 250:
                return formula_of(text)[0]
    return None


@cache
def formulas(rounds, seed=0):
    """Each round has a formula through each rule."""
    pick = random.Random(seed)
    walked = [found for rule in all_rules() * rounds if (found := formula_through(pick, rule))]
    return walked + [formula_of(text)[0] for text in SELDOM_WALKED]
