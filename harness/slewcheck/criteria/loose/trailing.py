"""A scope or a run at the end of a comparison, which binds to the last "that" but may be meant for both sides."""

from typing import NamedTuple

from slewcheck.criteria.formula.forms import Criterion, Measure, Qualifier, Scope
from slewcheck.criteria.formula.phrases import find_outside_quotes, scope_phrase
from slewcheck.notes import warn


class Other(NamedTuple):
    """A "that", as it was written."""

    qualifiers: list[Qualifier]
    taken: bool  # "that taken ..." claims all that follows it


def trailing(left: Measure, written: Other) -> tuple[Scope | str, ...]:
    """What follows the words that tell the last "that" from the left side, and has no counterpart on the left."""
    own = [q for q in written.qualifiers if isinstance(q, Scope) or (isinstance(q, str) and q != left.run)]
    if written.taken or not own:
        return ()
    settled = {_family(own[0]), *map(_family, left.scopes), *(["run"] if left.run is not None else [])}
    return tuple(qualifier for qualifier in own if _family(qualifier) not in settled)


def _family(qualifier: Scope | str) -> str:
    if isinstance(qualifier, str):
        return "run"
    return "condition" if qualifier.condition else "settling" if qualifier.subject else "time"


def warn_of_trailing(criterion: Criterion) -> None:
    if not criterion.trailing:
        return
    text = criterion.text.removesuffix(".")
    words = " ".join(f'in "{one}"' if isinstance(one, str) else scope_phrase(one) for one in criterion.trailing)
    thats = find_outside_quotes(r"\bthat\b", text)
    verb = find_outside_quotes(r"\bis\b", text[: thats[0].start()])[-1].start()
    both, alone = f"{text[:verb]}{words} {text[verb:]}", f"{text[: thats[-1].end()]} taken{text[thats[-1].end() :]}"
    warn(
        f"'{words}' applies only to the last \"that\", not to the left side. "
        f"If that is meant, write '{alone}'. For both sides, write '{both}'"
    )
