"""Given-steps as sentence templates with typed blanks.

A blank is `{name:kind}`. The kind is a unit such as `rad`, or `rad[3]` for a vector, `int`, `text` for
anything in quotes, `any` for a quantity in any unit, `quantity` for one that is left as text,
`words` for any words, `step` for another step, with or without its time, or words to choose from, such as `on|off`.
Words between `[[` and `]]` are optional.
"""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from slewcheck.case import Case
from slewcheck.criteria.formula.orbits import period_of
from slewcheck.plan.features import Step
from slewcheck.plan.step_hints import step_refusal
from slewcheck_models import units

F = TypeVar("F", bound=Callable[..., Any])
MAX_LENGTH = 1000
_BLANK = re.compile(r"\{(\w+):([^{}]*)\}")


class Orbits(float):
    """A time that only the Case can turn into seconds."""


def in_seconds(arguments: dict[str, Any], case: Case | None) -> dict[str, Any]:
    orbits = {name: value for name, value in arguments.items() if isinstance(value, Orbits)}
    if orbits and (period := period_of(case)):
        return arguments | {name: value * period for name, value in orbits.items()}
    if orbits:
        raise ValueError("a time in orbits needs the orbit first, as in: a circular orbit at 500 km, inclined 97.4 deg")
    return arguments


@dataclass(frozen=True)
class Sentence:
    template: str
    example: str
    function: Callable[..., Any]
    pattern: re.Pattern[str]

    @classmethod
    def of(cls, template: str, example: str, function: Callable[..., Any]) -> "Sentence":
        return cls(template, example or template, function, _compile(template))

    def arguments(self, text: str) -> dict[str, Any] | None:
        if not (match := self.pattern.fullmatch(text)):
            return None
        kinds = dict(_BLANK.findall(self.template))
        return {name: _convert(found, kinds[name]) for name, found in match.groupdict().items() if found is not None}

    @property
    def wraps(self) -> bool:
        return "{step:step}" in self.template

    @property
    def is_own(self) -> bool:
        """Whether the project defines it, as opposed to slewcheck."""
        return hasattr(self.function, "__wrapped__")

    def takes(self, parameter: str) -> bool:
        return parameter in _parameters(self.function)

    def call(self, subject: Any, arguments: dict[str, Any], step: Step, root: Path) -> Any:
        """A function that has the parameter `root` or `table` gets the project's folder, or the step."""
        if bool(step.table) != self.takes("table"):
            raise ValueError("this step takes no table" if step.table else "this step needs a table below it")
        extras = {name: value for name, value in (("root", root), ("table", step)) if self.takes(name)}
        case = subject if isinstance(subject, Case) else getattr(subject, "case", None)
        return self.function(subject, **in_seconds(arguments, case), **extras)


class Vocabulary:
    def __init__(self) -> None:
        self.sentences: dict[str, Sentence] = {}

    def __call__(self, template: str, example: str = "") -> Callable[[F], F]:
        """A decorator that adds a sentence. The function's docstring says what the sentence means."""

        def add(function: F) -> F:
            self.sentences[template] = Sentence.of(template, example, function)
            return function

        return add

    def knows(self, text: str) -> bool:
        return any(self._fits(sentence, _plain(text)) for sentence in self.sentences.values())

    def with_a_time(self, step: str) -> str | None:
        """A step that was written without its time, with one."""
        places = [match.start() for match in re.finditer(r" for [\d.]|, and the controller is told|$", step)]
        forms = [
            f"at 0 s {step}",
            f"from 0 s {step}",
            *(f"{step[:n]} {word} 0 s{step[n:]}" for n in places for word in ("at", "from")),
        ]
        has_a_time = re.search(r"(?:^| )(?:at|from) [\d.]+ ?(?:m?s|min|h|orbits?)\b", step)
        return None if has_a_time else next(filter(self._knows_alone, forms), None)

    def _knows_alone(self, text: str) -> bool:
        return any(one.pattern.fullmatch(_plain(text)) for one in self.sentences.values() if not one.wraps)

    def _fits(self, sentence: Sentence, plain: str) -> bool:
        if not (match := sentence.pattern.fullmatch(plain)):
            return False
        return not sentence.wraps or self._knows_alone(match["step"]) or bool(self.with_a_time(match["step"]))

    def find(self, text: str, *neighbours: "Vocabulary") -> tuple[Sentence, dict[str, Any]]:
        """The neighbours' sentences serve as hints for one that is not known."""
        plain, objection = _plain(text), None
        # A project's own come first, so that no sentence of a later slewcheck takes their place.
        for sentence in sorted(self.sentences.values(), key=lambda one: not one.is_own):
            try:
                if (arguments := sentence.arguments(plain)) is not None:
                    return sentence, arguments
            except ValueError as error:
                objection = objection or error
        if objection:
            raise objection
        raise ValueError(
            step_refusal(plain, [one for words in (self, *neighbours) for one in words.sentences.values()])
        )

    def apply(self, subject: Any, step: Step, root: Path) -> Any:
        sentence, arguments = self.find(step.text)
        return sentence.call(subject, arguments, step, root)


@lru_cache(maxsize=256)
def _parameters(function: Callable[..., Any]) -> frozenset[str]:
    return frozenset(inspect.signature(function).parameters)


@lru_cache(maxsize=1024)
def _plain(text: str) -> str:
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the step is longer than the limit of {MAX_LENGTH} characters")
    # What stands in quotes is a name or a path, and is left as it is.
    parts = re.split(r'("[^"]*")', text.replace("“", '"').replace("”", '"'))
    plain = " ".join(filter(None, (part if part.startswith('"') else units.tidy(part) for part in parts)))
    return re.sub(r'" ([,:])', r'"\1', plain).removesuffix(".").strip()


def _compile(template: str) -> re.Pattern[str]:
    pieces = []
    for piece in re.split(r"(\{\w+:[^{}]*\}|\[\[|\]\])", template):
        if blank := _BLANK.fullmatch(piece):
            name, kind = blank.groups()
            if kind == "text":
                pieces.append(f'"(?P<{name}>[^"]*)"')
            elif kind in ("words", "step"):
                pieces.append(f"(?P<{name}>.+?)")
            elif "|" in kind:
                pieces.append(f"(?P<{name}>{kind})")
            else:
                pieces.append(rf"(?P<{name}>\d+)" if kind == "int" else rf"(?P<{name}>[-+.\d\[].*?)")
        else:
            pieces.append({"[[": "(?:", "]]": ")?"}.get(piece, re.escape(piece)))
    return re.compile("".join(pieces), re.IGNORECASE)


def _convert(text: str, kind: str) -> Any:
    if kind in ("text", "quantity", "words", "step"):
        return text
    if kind == "int":
        return int(text)
    if "|" in kind:
        return text.lower()
    if kind == "s" and not text.startswith("[") and re.search("orbits?$", text):
        return Orbits(units.read(text, "orbit"))
    unit, _, size = kind.removesuffix("]").partition("[")
    value = units.read(text, unit)
    if (len(value) if isinstance(value, tuple) else 0) != int(size or 0):
        raise ValueError(f'"{text}" should be ' + (f"{size} numbers in square brackets" if size else "one number"))
    return value


given = Vocabulary()
"""Sentences that take a Case and give a changed one."""
