"""Turns of phrase, each put into words that the lexicon has."""

import re
from typing import Any

from slewcheck.criteria.loose.synonyms import NUMBERS
from slewcheck_models import units

TIME_UNIT = r"(?:s|secs?|seconds?|min|mins|minutes?|h|hours?|days?|orbits?)"
_SHARES = {
    "half": 50,
    "three quarters": 75,
    "a quarter": 25,
    "one quarter": 25,
    "two thirds": 66.67,
    "a third": 33.33,
    "a tenth": 10,
}


_MUST = "(?:shall|must|should|will)"
_A_PASS = r"(?:(?:each|every|any|all|a|the) )?(?:ground(?:[- ]station)?[- ]|station )?(?:pass|contact)(?:es|s)?\b"
_ANGLE = r"(\S+ ?deg\w*)"


def _share_of(found: re.Match[str]) -> str:
    return f"{float(found[1]) * float(found[2]) / 100:.12g} {found[3]}"


def _as_limit(found: re.Match[str]) -> str:
    return f"{found[1]} signed {'above' if found[2].lower() == 'positive' else 'below'} 0"


_PARAPHRASES: list[tuple[str, Any]] = [
    (r"(?i)^no [a-z ]+: ", ""),
    (r"(?i)\bwe(?:'re| are)\b", "it is"),
    (r"(?i)\bwe (?=should|must|shall)", "it "),
    (r"^(.*?) ?(?:->|=>|→) ?", r"when \1, it shall be in "),
    (r"(?i)\bfor the (?:whole|entirety|duration) of (?=each|every|any)", "during "),
    (
        rf"(?i)\b(?:during|throughout|for|in|over) {_A_PASS} \(?(?:with )?(?:the )?(?:elevation )?"
        rf"(?:above|over|>) {_ANGLE}(?: (?:of )?elevation)?\)?",
        r"while the elevation is above \1",
    ),
    (r"(?i)\bat (latitude|elevation)s? (?=above|below|beyond|over|under|between)", r"while the \1 is "),
    (r"(?i)\bbetween (latitude|elevation)s (?:of )?", r"while the \1 is between "),
    (
        rf"(?i)\b{_MUST} (?:not|never) leave the (?:band|range|interval) (?:from |of )?(\S+(?: \S+)?) to ",
        r"shall stay between \1 and ",
    ),
    (
        rf"(?i)^detumbl\w+ {_MUST} (?:be (?:completed?|done|finished|over)|complete|finish|end)\b",
        "it shall leave detumble mode",
    ),
    (rf"(?i)^neither (.+?) nor (.+?) {_MUST} (.*)", r"\1 shall not \3, and \2 shall not \3"),
    (rf"(?i)^wheels (\d+) and (\d+) {_MUST} (?:both |each )?(.*)", r"wheel \1 shall \3, and wheel \2 shall \3"),
    (
        rf'(?i)^once (?:set|raised), the flag ("[^"]*") {_MUST} (?:stay|remain) \w+ until (.*)',
        r"the flag \1 shall be cleared only after \2",
    ),
    (r"(?i)^(roll|pitch|yaw) (.*)\boff by\b", r"\1 error \2"),
    (
        r"(?i)^(?:the )?(?:total|cumulative|accumulated) time (?:spent )?(?:with|for which|during which) "
        r"(.*?) (above|below|outside|over|under|beyond)\b",
        r"the total time for which \1 is \2",
    ),
    (
        r"(?i)^(any .*?) (?:going|rising) (?:over|above) (.*?) (?:shall|must) (?:set|raise|trip) (the flag \S+)",
        r"when \1 rises above \2, \3 shall be set",
    ),
    (
        r"(?i) is (?:acceptable|allowed|permitted) only (?:in bursts of|for) (.*?)(?: or less| at most)?$",
        r" shall last at most \1 at a time",
    ),
    (r"(?i)\b(?:good|accurate) to\b", "within"),
    (r"(?i)\b(?:attitude )?knowledge\b(?! error)(?= within| shall| must| better)", "knowledge error"),
    (r"(?i)\b(?:the )?(?:start|beginning) of " + _A_PASS, "the time when the elevation rises above 0 deg"),
    (r"(?i)\b(?:the )?end of " + _A_PASS, "the elevation falls below 0 deg"),
    (r"(?i)\b(?:during|throughout|for|in|over) " + _A_PASS, "while the elevation is above 0 deg"),
    (
        rf"(?i)^{_A_PASS} {_MUST} (?:include|contain|have) (.*) with (.*)",
        r"while the elevation is above 0 deg, \2 for \1",
    ),
    (rf"(?i)\b{_MUST}(?:n't| not| never) take (?:more|longer) than", "shall take at most"),
    (rf"(?i)^detumbl\w+(?: mode| phase)? {_MUST} (?:take|last)\b", "each stay in detumble mode shall last"),
    (r"(?i)\b(?:start|boot|power|wake|begin)s?(?: up)? in (\S+ mode)$", r"be in \1 at 0 s"),
    (r"(?i)% of the (?:run|mission|scenario|simulation|test)\b", "% of the time"),
    (r"(?i)\bspends? (.*% of the time) (in \S+(?: mode)? or \S+ mode)", r"be \2 for \1"),
    (r"(?i)\bany (?:one|single|given) (?=eclipse|pass|stay|slew)", "each "),
    (
        rf"(?i)({units.NUMBER}) ?% of (?:the|its|their) ({units.NUMBER}) ?(.+?) (?:maximum|capacity|limit|rating)\b",
        _share_of,
    ),
    (r"(?i)\b(?:(none)|any|each|all) of the (body rate|rate error|attitude error)s", r"\1 \2 on each axis"),
    (r"(?i)\bnominal (?=scenario|run|case|mission)", ""),
    (rf'(?i)("[^"]*") {_MUST} latch\b(?!.*\buntil\b).*', r"\1 shall never be cleared"),
    (r"(?i)plus or minus|\+/-|\+-", "±"),
    (r"(?i)\b(half an?) (minute|hour)", r"0.5 \2"),
    (rf"(?i)\b({'|'.join(_SHARES)})(?= of| the)", lambda found: f"{_SHARES[found[1].lower()]} %"),
    (
        r"(?i)(?<=than )once\b|(?<=least )once\b|(?<=most )once\b|(?<=exactly )once\b|(?<=only )once\b(?! the| it)",
        "1 times",
    ),
    (r"(?i)\btwice\b", "2 times"),
    (
        rf"(?i)\b({'|'.join(NUMBERS)})\b(?=[- ](?:{TIME_UNIT}|times?|deg\w*|percent|separate|occasions?|mode"
        r"|entr\w+|transitions?)\b)",
        lambda found: NUMBERS[found[1].lower()],
    ),
    (
        r"(?i)\b(an?|any|(?<!rpm )(?<!deg )(?<!C )per|every|each|first|last|final) "
        r"(?=(?:second|minute|hour|day|orbit)\b)",
        lambda found: f"{'' if found[1].lower() in ('a', 'an') else found[1]} 1 ",
    ),
    (rf"(?i)(\d)-(?={TIME_UNIT}\b)", r"\1 "),
    (r"(?i)(\d)(?:st|nd|rd|th)[- ]percentile", r"\1 % of the time"),
    (r"(?i)^should\b", "if"),
    (r"(?i)\b(is|are|be|stays?|remains?|at) zero\b", r"\1 exactly 0"),
    (r"(?i)\bno (dipole|torque|power|thrust)\b", r"\1 of exactly 0"),
    (r"(?i)\bpoleward of (\S+ \S+) latitude(?:, north or south)?", r"while the magnitude of the latitude is above \1"),
    (r"(?i)(\d ?[^\s,]+(?: m\^2| m s| m)?) max(?:imum)?\b(?=[.,]|$)", r"\1 or less"),
    (r"(?i)(\d ?[^\s,]+(?: m\^2| m s| m)?) min(?:imum)\b(?=[.,]|$)", r"\1 or more"),
    (r"(?i)\b(shall|must|should) (?:all|both|each)\b", r"\1"),
    (r"(?i)\b(be|is|are|stays?|remains?|go|goes) (positive|negative)\b(?! or)", _as_limit),
    (r"(?i)\b(?:(?:the \w+|it) is )?above the (?:ground )?(?:station's )?horizon", "the elevation is above 0 deg"),
    (r"(?i)^at no (?:time|point|moment) ((?:in|during|while) .*?) (?:shall|must|may|should) ", r"\1, never "),
    (r"(?i)\b(?:we need|we want|we expect|make sure|ensure|verify|check)(?: that)? ", ""),
    (r"(?i)\b(?:magnetorquer|torquer|torque rod|coil) commands?\b", "commanded dipole"),
    (r"(?i)\b(go(?:es|ing)?|gets?|is|are|be) over (?=[-±\d])", r"\1 above "),
    (r"(?i)\broll, pitch,? and yaw (?:angle )?errors?\b", "attitude error on each axis"),
    (r"(?<=[a-z\"]): (?=[-±<>≤≥\d]|between|below|under|within|above|at most|at least)", " is "),
    (r"(?i)\b(?:ends|finishes|(?<=shall )end|(?<=must )end|finish)(?: up)? in (\S+ mode)", r"at the end is in \1"),
    (r"(?i)\b(returns?|goes back|go back) to it\b|\bre-?enters? it\b", "returns"),
    (r"(?i)(\w+ mode)(.*\b(?:entering|leaving)) it\b", r"\1\2 \1"),
    (r"(?i)\btotal (?=\w+ error|body rate)", ""),
    (r"(?i) of zero\b", ""),
    (r"(?i)\bnor (?:shall|must|does|do|is|are)\b", "and not"),
    (r"(?i)(\d) consecutive (\w+)", r"\1 \2 in a row"),
    (r"(?i)\b(shall|must|to|it) detumble(?= to| below| from)", r"\1 slow"),
    (r"(?i)\bnot (\w+ )?(\w+) any (dipole|torque|power|thrust)\b", r"\1\2 \3 of exactly 0"),
    (r"\bt ?= ?", ""),
]


def paraphrased(text: str) -> str:
    for pattern, replacement in _PARAPHRASES:
        text = re.sub(pattern, replacement, text)
    return text
