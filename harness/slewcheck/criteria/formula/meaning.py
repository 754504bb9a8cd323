"""One form for all the formulas that mean the same, whatever the order of their parts."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

from slewcheck.criteria.formula.explicit import explicit
from slewcheck.criteria.formula.forms import Criterion, Joined, Measure, Scope, T, mapped, tests_of
from slewcheck.criteria.formula.subjects import Sign, sign_of


def meaning_of(criterion: Criterion) -> Criterion:
    return mapped(explicit(criterion), _normal)


def as_released(meaning: Criterion) -> Criterion:
    """Drops what edition 1 does not tell apart when it matches a Then-step with a requirement."""

    def coarse(node: Any) -> Any:
        if isinstance(node, Scope) and node.kind == "first":
            return replace(node, kind="before")
        return replace(node, at_some_time=False) if isinstance(node, Measure) else node

    return meaning_of(mapped(meaning, coarse))


def _normal(node: Any) -> Any:
    if isinstance(node, Joined):
        return replace(node, states=_ordered(node.states))
    if isinstance(node, Measure) and node.states:
        return replace(node, subject=next(test for one in node.states for test in tests_of(one)).subject)
    if isinstance(node, Measure) and node.kind in ("peak", "percentile") and not node.subject.is_filtered:
        plain = replace(node.subject, magnitude=False)  # which these take anyway
        return replace(node, subject=plain) if sign_of(plain) is not Sign.LEVEL else node
    if isinstance(node, Criterion) and node.parts:
        parts = _ordered(node.parts)
        return replace(node, measure=parts[0].measure, bound=parts[0].bound, parts=parts, names_measure=False)
    return replace(node, names_measure=False) if isinstance(node, Criterion) else node


def _ordered(forms: tuple[T, ...]) -> tuple[T, ...]:
    return tuple(sorted(dict.fromkeys(forms), key=_sort_key))


def _sort_key(node: Any) -> str:
    if isinstance(node, tuple | frozenset):
        return str((sorted if isinstance(node, frozenset) else list)(map(_sort_key, node)))
    if is_dataclass(node):
        return f"{type(node).__name__}({' '.join(_sort_key(getattr(node, f.name)) for f in fields(node) if f.compare)})"
    return str(node)
