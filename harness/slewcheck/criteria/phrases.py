"""The words for the parts of a criterion, so that a warning can say what to write."""

import re
from dataclasses import replace

from slewcheck.criteria.forms import Scope, Subject
from slewcheck.signals.definitions import DEFINITIONS

_PLACES = {
    None: "",
    "random": " at a random time in each window",
    "end": " at the end of each window",
    "worst": " at the worst time in each window",
}
_TIMES = {"after": "after", "before": "before", "at": "at", "last": "during the last"}


def subject_phrase(subject: Subject) -> str:
    if subject.magnitude or subject.signed:
        plain = subject_phrase(replace(subject, magnitude=False, signed=False))
        return f"the {'magnitude' if subject.magnitude else 'signed value'} of {plain}"
    if index := subject.index:
        across = f" across {index.separation}" if index.separation else ""
        of = subject_phrase(replace(subject, index=None))
        return f"the {index.name} over {index.window}{across}{_PLACES[index.place]} of {of}"
    known = DEFINITIONS.get(subject.name)
    name = f'signal "{subject.name}"' if subject.published else known.name if known else subject.name
    if subject.axis is not None:
        return f"the {name} about {'xyz'[subject.axis]}"
    if subject.wheel is not None:
        return f"the {name} of wheel {subject.wheel}"
    return f"the {name}{' on each axis' * subject.each}"


def scope_phrase(scope: Scope) -> str:
    if condition := scope.condition:
        verb = "is" if scope.kind == "while" else "rises" if condition.relation == "above" else "falls"
        start = f"within {scope.amount} after" if scope.kind == "following" else scope.kind
        return f"{start} {subject_phrase(condition.subject)} {verb} {condition.relation} {condition.amount}"
    if subject := scope.subject:
        who = f"{subject_phrase(replace(subject, each=False))} settles" if subject.name else "settled"
        return f"once {who} within {scope.amount}{' on each axis' * subject.each}"
    return f"{_TIMES[scope.kind]} {scope.amount}"


def find_outside_quotes(pattern: str, text: str) -> list[re.Match[str]]:
    return list(re.finditer(pattern, re.sub(r'"[^"]*"', lambda name: "_" * len(name[0]), text)))
