"""The product gives the verdict and the measured value that the manual's formulas give.

Sentences are composed from the productions in reference_*.py, which share no code with the product.
"""

import random
import re
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

import pytest

import slewcheck
from criteria.exact.reference_goals import GOALS
from criteria.exact.reference_indices import INDICES
from criteria.exact.reference_limits import BOUNDS, LEVELS, RELATIONS
from criteria.exact.reference_measures import MEASURES
from criteria.exact.reference_runs import made_run, trace_of
from criteria.exact.reference_scopes import LEADS, SCOPES
from criteria.exact.reference_sentences import CLAIMS, COMPARABLE, PERIODS, composed, joined, scoped, versus
from criteria.exact.reference_signals import ALONE, SETTLING, SIGNALS
from criteria.exact.reference_states import ATOMS
from slewcheck.criteria.exact.parsing import parse, parser
from slewcheck.notes import taking_notes

RUNS = 60
SHOWN = 8
NOT_JUDGED = {
    "they need several runs": (
        "as the median of {} seeds",
        "in {} of runs with {} confidence",
        "for {} of all runs and times with {} confidence",
        "in all runs",
        "in all of {} runs",
    ),
    "they need named runs": (
        "in {text}",
        "agrees with that in {text} within {}",
        "{text} agrees with {text} within {}",
    ),
    "it is a figure of the linearised loop": ("{figure}",),
    "a band needs long, even samples": ("in the band from {} to {}", "in the band above {}", "in the band below {}"),
    "they need a slew profile": ("a slew is under way", "no slew is under way"),
    "the manual does not say which pairs it takes": ("RPE over {} at a random time in each window",),
}


def of(family, names):
    return [(family, name) for name in names]


def bare(choose):
    return scoped(choose, most=0)


def lightly_scoped(choose):
    return scoped(choose, most=1)


def deeply_scoped(choose):
    return scoped(choose, most=3)


COMPARED, STAYS = of("claim", ["compared"]), of("claim", ["stays"])
CLAIM, SCOPE, ATOM = of("claim", CLAIMS), of("scope", SCOPES), of("atom", ATOMS)
MEASURE, SIGNAL = of("measure", MEASURES), of("signal", SIGNALS) + of("settling signal", SETTLING)
LIMIT, PERIOD = of("limit", dict.fromkeys(BOUNDS + LEVELS)), of("periods", PERIODS)
TRIGGER = of("trigger", ("event", "state"))
PART = of("alone", ALONE)
OF_A_LEVEL = of("atom", ("is at a level", "has been", "or", "rises above", "falls to", "becomes true"))
FAMILIES = {
    "each claim": (bare, list(product(CLAIM)) * 20),
    "claim and scope": (scoped, list(product(CLAIM, SCOPE))),
    "claim and periods": (lightly_scoped, list(product(CLAIM, PERIOD)) * 2),
    "claim and state": (bare, list(product(CLAIM, ATOM))),
    "claim and signal": (bare, list(product(CLAIM, SIGNAL))),
    "claim and limit": (bare, list(product(CLAIM, LIMIT))),
    "goal, trigger and scope": (scoped, list(product(of("claim", GOALS), TRIGGER, SCOPE))),
    "each channel by itself": (lightly_scoped, list(product(CLAIM, PART, OF_A_LEVEL)) * 2),
    "scope and scope": (scoped, [(*claim, *pair) for claim in (STAYS, []) for pair in combinations(SCOPE, 2)]),
    "scope and state": (scoped, list(product(STAYS, of("scope", LEADS), ATOM))),
    "state and level": (bare, list(product(of("claim", ["in total"]), of("level", LEVELS), of("signal", SIGNALS)))),
    "measure and signal": (bare, list(product(COMPARED, MEASURE, SIGNAL))),
    "measure and limit": (bare, list(product(COMPARED, MEASURE, LIMIT))),
    "measure and scope": (scoped, list(product(COMPARED, MEASURE, SCOPE))),
    "index and scope": (scoped, list(product(of("claim", ["index"]), of("index", INDICES), SCOPE))),
    "comparison and scope": (versus, list(product(of("measure", COMPARABLE), SCOPE))),
    "comparison and relation": (versus, list(product(of("measure", COMPARABLE), of("limit", RELATIONS)))),
    "joined claims": (joined, list(combinations_with_replacement(CLAIM, 2))),
}
WIDER = {
    "up to three scopes": (deeply_scoped, list(product(CLAIM)) * 120),
    "measures in up to three scopes": (deeply_scoped, list(product(COMPARED, MEASURE)) * 60),
    "comparisons": (versus, [()] * 600),
    "joined claims at random": (joined, [()] * 600),
}


class Check(NamedTuple):
    words: str
    productions: list
    run: int
    expected: tuple
    status: str
    measured: object  # or the message of an error or a refusal

    @property
    def agrees(self):
        if self.status != self.expected.status:
            return False
        return self.status == "error" or any(
            self.measured == pytest.approx(x, abs=1e-7) for x in self.expected.measured
        )

    def __str__(self):
        found = f"product {self.status} {self.measured}, reference {self.expected.status} {self.expected.measured[0]}"
        return f"{self.words}\n    on made_run({self.run}): {found}"


@cache
def trace(run):
    return trace_of(made_run(run))


def products_result(words, run):
    try:
        with taking_notes():
            check = slewcheck.check(words, trace(run), edition=2)
    except slewcheck.RunError as error:
        return "error", str(error)
    except slewcheck.InputError as error:
        return "refused", str(error)
    return check.status, check.measured


@cache
def checks(family):
    """Each sentence on a run, and if that is an error, on one more that is none where one is found."""
    form, wanted_sets = (FAMILIES | WIDER)[family]
    rng, found = random.Random(family), []
    for sentence, productions in filter(None, (composed(rng, form, wanted) for wanted in wanted_sets)):
        for attempt, run in enumerate(rng.sample(range(RUNS), 6)):
            expected = sentence.judge(made_run(run))
            if attempt == 0 or expected.status != "error":
                found.append(Check(sentence.words, productions, run, expected, *products_result(sentence.words, run)))
            if expected.status != "error" or found[-1].status == "refused":
                break
    return found


def all_checks():
    return [check for family in FAMILIES for check in checks(family)]


def assert_none(wrong):
    shortest = sorted(wrong, key=lambda check: len(check.words))[:SHOWN]
    if wrong:
        pytest.fail("\n".join([f"{len(wrong)} checks, of which the shortest are:", *map(str, shortest)]), pytrace=False)


EVERY_FAMILY = [*FAMILIES, *(pytest.param(family, marks=pytest.mark.slow) for family in WIDER)]


@pytest.mark.parametrize("family", EVERY_FAMILY)
def test_the_product_agrees_with_the_reference(family):
    assert checks(family)
    assert_none([check for check in checks(family) if check.status != "refused" and not check.agrees])


@pytest.mark.parametrize("family", EVERY_FAMILY)
def test_no_exact_sentence_is_refused(family):
    assert_none([check for check in checks(family) if check.status == "refused"])


def test_each_claim_and_measure_both_passes_and_fails():
    seen = {(one, check.status) for check in all_checks() if check.agrees for one in check.productions}
    productions = [*CLAIM, ("claim", "versus"), *MEASURE, *of("measure", COMPARABLE), *of("joint", ("and", "or"))]
    assert set(product(productions, ("passed", "failed"))) - seen == set()


def test_each_production_gets_a_verdict():
    seen = {one for check in all_checks() if check.status in ("passed", "failed") for one in check.productions}
    assert {*SCOPE, *ATOM, *SIGNAL, *LIMIT, *PERIOD, *TRIGGER, *PART, *of("index", INDICES)} - seen == set()


def test_the_sentences_use_every_phrase_of_the_grammar():
    left_out = {phrase for phrases in NOT_JUDGED.values() for phrase in phrases}
    unused = {terminal.pattern.value for terminal in parser().terminals}
    assert left_out <= unused
    unused -= left_out
    for check in all_checks():
        if check.status != "refused" and any(max(re.split("{.*?}", one), key=len) in check.words for one in unused):
            unused -= set(parse(check.words).phrases)
    assert unused == set()
