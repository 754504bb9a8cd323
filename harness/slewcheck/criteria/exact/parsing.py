"""From an exact sentence to its formula."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import lark
from lark import Token, Tree

import slewcheck.signals.catalogue  # noqa: F401  (fills the table of definitions)
from slewcheck.criteria.exact.claims import ClaimBuilder
from slewcheck.criteria.exact.printing import event_sentence, sentence_of
from slewcheck.criteria.exact.tokens import match_phrase
from slewcheck.criteria.formula.dimensions import check_dimensions, check_event
from slewcheck.criteria.formula.forms import Criterion, State

GRAMMAR = Path(__file__).with_name("grammar.lark")


class NotExact(ValueError):
    """The grammar has no sentence that goes on in this way."""

    def __init__(self, at: int) -> None:
        super().__init__("it is not a sentence of the exact language")
        self.at = at


class Parsed(NamedTuple):
    form: Any
    phrases: tuple[str, ...]  # that it is made of, without what stands in their blanks


class _NoLexer(lark.lexer.Lexer):
    """The tokens are fed one by one, since which of them can come next decides how the text is cut."""

    def __init__(self, _: object) -> None:
        pass

    def lex(self, *_: object) -> Any:
        return iter(())


@cache
def parser() -> lark.Lark:
    """`strict` makes any conflict in the grammar an error."""
    text = GRAMMAR.read_text(encoding="utf-8")
    return lark.Lark(text, parser="lalr", lexer=_NoLexer, strict=True, keep_all_tokens=True, start=["start", "state"])


@cache
def _phrases() -> dict[str, str]:
    return {terminal.name: terminal.pattern.value for terminal in parser().terminals}


def parse(text: str, start: str = "start") -> Parsed:
    """Takes whatever the grammar has. Raises NotExact, or ValueError for parts that do not go together."""
    unfit: set[tuple[int, str]] = set()
    while (found := _tree(text, start, unfit)) is None:
        pass
    try:
        return Parsed(ClaimBuilder().transform(found[0]), found[1])
    except lark.exceptions.VisitError as error:
        raise error.orig_exc from None


def _tree(text: str, start: str, unfit: set[tuple[int, str]]) -> tuple[Tree, tuple[str, ...]] | None:
    """An LALR table offers some phrases that it then refuses. Such a one is added to `unfit`, and None is given."""
    state, at, phrases, blanks = parser().parse_interactive("", start), 0, [], {}
    while at < len(text):
        offered = (
            (name, _phrases()[name]) for name in state.choices() if name in _phrases() and (at, name) not in unfit
        )
        matches = ((match_phrase(phrase, text, at), phrase, name) for name, phrase in offered)
        # Of two that are as long, a blank sorts last. So a project's own signal comes before a word of the grammar.
        if not (found := max(((one[0], phrase, name, one[1]) for one, phrase, name in matches if one), default=None)):
            raise NotExact(at)
        try:
            state.feed_token(Token(found[2], text[at : found[0]], start_pos=at))
        except lark.UnexpectedInput:
            unfit.add((at, found[2]))
            return None
        blanks[at], at = found[3], found[0]
        phrases.append(found[1])
    try:
        return _filled(state.feed_eof(), blanks), tuple(phrases)
    except lark.UnexpectedInput:
        raise NotExact(at) from None


def _filled(tree: Tree, blanks: dict[int, list[Any]]) -> Tree:
    """Puts the values of its blanks in the place of each phrase."""
    children: list[Any] = []
    for child in tree.children:
        if isinstance(child, Token):
            children += blanks[child.start_pos or 0]
        else:
            children.append(_filled(child, blanks) if isinstance(child, Tree) else child)
    return Tree(tree.data, children)


def formula_of(text: str) -> tuple[Criterion, bool]:
    """Also tells whether the text is that formula's own sentence, and so exact."""
    criterion, phrases = parse(text)
    check_dimensions(criterion)
    sentence = sentence_of(criterion)
    return replace(criterion, text=text), sentence == text or parse(sentence).phrases == phrases


def event_of(text: str) -> tuple[State, bool]:
    """Does the same for an event or a state by itself, such as a fault waits for."""
    event, phrases = parse(text, "state")
    check_event(event)
    return event, parse(event_sentence(event), "state").phrases == phrases
