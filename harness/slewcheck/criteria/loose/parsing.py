"""Parses by grammar.lark, and builds the simplest trees that make sense, in each way that their choices allow."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import islice, product
from typing import NamedTuple

import lark
from lark import Token, Tree

from slewcheck.criteria.formula.dimensions import check_dimensions
from slewcheck.criteria.formula.forms import Criterion
from slewcheck.criteria.formula.meaning import meaning_of
from slewcheck.criteria.loose.choices import Path, every_way
from slewcheck.criteria.loose.claim_builder import ClaimBuilder
from slewcheck.criteria.loose.said import Ambiguous, Unreadable
from slewcheck.criteria.loose.scanning import GRAMMAR, Word
from slewcheck.criteria.loose.shortened import written_out
from slewcheck.criteria.loose.variations import varied

MAX_WORDS, MAX_TREES = 80, 500
_OF_A_FAR_READING = re.compile("cannot be converted|needs a unit|part of a condition|which signal|has no states")
_SEVERAL = ("several", "several_axes")
_SIGNALS = ("named", "bare_index", "angle")


class Stuck(ValueError):
    """No form of sentence goes on with this word. Without one, the sentence ends too soon."""

    def __init__(self, word: Word | None) -> None:
        super().__init__("it is not understood")
        self.word = word


@cache
def _parser() -> lark.Lark:
    return lark.Lark(GRAMMAR.read_text(encoding="utf-8"), parser="earley", lexer="basic", ambiguity="explicit")


class Built(NamedTuple):
    criterion: Criterion
    path: Path


@lru_cache(maxsize=4096)
def built_from(words: tuple[Word, ...]) -> tuple[Built, ...]:
    """The first is what edition 1 judges, unless its path has a refusal. Raises ValueError if there is none."""
    try:
        return _of_simplest_trees(list(words))
    except Stuck:
        if whole := written_out(list(words)):
            with suppress(Stuck):  # the message is about the sentence as it was written
                return _of_simplest_trees(whole)
        raise


def _of_simplest_trees(words: list[Word]) -> tuple[Built, ...]:
    if len(words) > MAX_WORDS:
        raise Unreadable(f"the criterion has more than the limit of {MAX_WORDS} words. Give each claim its own")
    try:
        forest = _parser().parse(" ".join(word.plain for word in words))
    except lark.UnexpectedInput as error:
        raise Stuck(_word_at(words, error.pos_in_stream)) from None
    if len(trees := list(islice(_trees(forest), MAX_TREES + 1))) > MAX_TREES:
        raise Unreadable("the criterion can be read in too many ways. Put its conditions in brackets, or split it")
    objections: list[ValueError] = []
    giving_way: list[Built] = []
    for cost in sorted(set(map(_cost, trees))):
        distinct: dict[Criterion, list[Built]] = {}
        for tree in (tree for tree in trees if _cost(tree) == cost):
            first, path = next(ways := every_way(partial(_built, tree)))
            if isinstance(first, Ambiguous | Unreadable):
                raise first
            if isinstance(first, ValueError):
                objections.append(first)
                continue
            built = [Built(first, path), *(Built(one, way) for one, way in ways if not isinstance(one, ValueError))]
            if path.gives_way:
                giving_way = giving_way or built
            else:
                distinct.setdefault(meaning_of(first), []).extend(built)
        if found := [one for built in distinct.values() for one in built]:
            if found[0].criterion.parts and _mixes_links(words):
                raise Unreadable('it has both "and" and "or". Put brackets round the conditions that go together')
            refusals = (built[0].path.refusal for built in distinct.values())
            found[0].path.refusal = next(
                filter(None, refusals), "it can be read in more than one way" * (len(distinct) > 1)
            )
            found[0].path.is_corrected |= any(word.was_misread for word in words)
            return tuple(found)
    if giving_way:
        return tuple(giving_way)
    raise min(objections, key=lambda error: bool(_OF_A_FAR_READING.search(str(error))))


def _mixes_links(words: list[Word]) -> bool:
    text = re.sub(r'"[^"]*"|between \S+( \S+)? and', "", " ".join(word.plain for word in words))
    while "(" in text and (shorter := re.sub(r"\([^()]*\)", "", text)) != text:
        text = shorter
    return any({"and", "or"} <= set(claim.split()) for claim in re.split(r" (?:also|else|moreover) ", text))


def _word_at(words: list[Word], position: int | None) -> Word | None:
    for word in words if position is not None and position >= 0 else ():
        if (position := (position or 0) - len(word.plain) - 1) < 0:
            return word
    return None


def _trees(node: object) -> Iterator:
    if not isinstance(node, Tree):
        yield node
    elif node.data == "_ambig":
        yield from (reading for child in node.children for reading in _trees(child))
    else:
        choices = (list(islice(_trees(child), MAX_TREES + 1)) for child in node.children)
        yield from (Tree(node.data, list(children)) for children in product(*choices))


def _cost(tree: Tree) -> tuple[int, ...]:
    """The fewest pronouns, guessed axes, claims and qualifiers, in that order."""
    nodes = list(tree.iter_subtrees_topdown())
    counts = (sum(node.data.startswith(name) for node in nodes) for name in ("pronoun", "named_axis", "claim"))
    return *counts, sum(len(node.children) for node in nodes if node.data == "qualifiers")


def _built(tree: Tree) -> Criterion:
    for others in (node.children[1:] for node in tree.find_data("any_claims")):
        if any(getattr(claim.children[0], "data", "") == "moved_too" for claim in others):
            raise ValueError('what follows "or" needs a subject of its own, as in "or it is in safe mode"')
    try:
        criterion: Criterion = ClaimBuilder().transform(_for_each_signal(_with_pronouns_named(tree)))
    except lark.exceptions.VisitError as error:
        raise error.orig_exc from None
    check_dimensions(criterion := varied(criterion))
    return criterion


def _replaced(node: object, old: Tree, new: Tree) -> Tree:
    if node is old:
        return new
    return Tree(node.data, [_replaced(child, old, new) for child in node.children]) if isinstance(node, Tree) else node  # type: ignore[return-value]


def _with_pronouns_named(tree: Tree) -> Tree:
    """ "It" is the sentence's signal, if only one comes before it, or else none does and only one follows."""
    nodes = [node for node in tree.iter_subtrees_topdown() if node.data in (*_SIGNALS, "pronoun", "rate_of")]
    for number, node in enumerate(nodes):
        if node.data == "pronoun":
            signals = {one for one in nodes[:number] or nodes if one.data != "pronoun"}
            tree = _replaced(tree, node, signals.pop()) if len(signals) == 1 else tree
    return tree


def _for_each_signal(node: Tree) -> Tree:
    """A claim about "x and y" is one about each."""
    if not node.data.startswith("claim"):
        return Tree(
            node.data,
            [_for_each_signal(c) if isinstance(c, Tree) and c.data != "qualifiers" else c for c in node.children],
        )
    head = node.children[0]
    is_simple = isinstance(head, Tree) and head.data not in ("all_states", "any_states")
    several = next((one for one in head.iter_subtrees_topdown() if one.data in _SEVERAL), None) if is_simple else None
    if several is None:
        return node
    each = several.children
    if several.data == "several_axes":
        name, *axes = each
        each = [Tree("named", [name, Tree("axis", [axis])]) for axis in axes]
        each = (
            [Tree("named", [name, Tree("each", [])])] if set(axes) == {Token("AXIS", f"@{a}") for a in "xyz"} else each
        )
    return Tree("each_of", [_replaced(node, several, one) for one in each])
