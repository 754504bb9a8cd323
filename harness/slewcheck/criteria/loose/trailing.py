"""A scope or a run at the end of a comparison, which binds to the last "that" but may be meant for both sides."""

from dataclasses import replace
from typing import NamedTuple

from slewcheck.criteria.exact.printing import sentence_of
from slewcheck.criteria.formula.assembling import qualified
from slewcheck.criteria.formula.forms import Criterion, Measure, Qualifier, Scope, Versus
from slewcheck.criteria.formula.phrases import in_turn, scope_phrase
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
    if not (criterion.trailing and isinstance(bound := criterion.bound, Versus)):
        return
    left, *others = (qualified(side, [*side.scopes, *criterion.trailing]) for side in criterion.measures)
    runs = [f'in "{one}"' for one in criterion.trailing if isinstance(one, str)]
    words = " ".join([*map(scope_phrase, in_turn(left.scopes - criterion.measure.scopes)), *runs])
    alone = sentence_of(criterion)
    both = sentence_of(replace(criterion, measure=left, bound=replace(bound, others=tuple(others))))
    warn(
        "which-side",
        f"'{words}' applies only to the last \"that\", not to the left side. "
        f"If that is meant, write '{alone}'. For both sides, write '{both}'",
    )
