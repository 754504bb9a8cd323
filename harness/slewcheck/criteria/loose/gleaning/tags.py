"""Cuts a sentence into tags: quantities, signals, modes, flags, and the small words that tie them together."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from slewcheck.criteria.exact.tokens import match_phrase
from slewcheck.criteria.formula.assembling import figure_of, in_one_unit
from slewcheck.criteria.formula.forms import Amount, Happening, Range, Subject
from slewcheck.criteria.formula.states import ECLIPSED, SUNLIT
from slewcheck.criteria.loose.gleaning import lexicon
from slewcheck.criteria.loose.gleaning.paraphrases import paraphrased
from slewcheck.criteria.loose.scanning import phrases
from slewcheck.signals.enumerations import state_key
from slewcheck_models import units

_N = units.NUMBER
_AXES = {"x": 0, "y": 1, "z": 2, "roll": 0, "pitch": 1, "yaw": 2}
_AXIS = rf"(?:{'|'.join(_AXES)})"
_MODE = rf"(?:{lexicon.USUAL_MODES})(?:[- ]pointing)?"


@dataclass(eq=False)
class Tag:
    kind: str
    value: Any = None
    text: str = ""
    is_used: bool = False


def _mode(found: re.Match[str]) -> str:
    return state_key(found[1].strip('"')).replace("detumbling", "detumble")


_NAMED: list[tuple[str, str, Callable[[re.Match[str]], Any]]] = [
    (
        "happening",
        r"wheel (\d+) (?:fails|failure|has failed)|failure of wheel (\d+)",
        lambda m: Happening("fault", f"wheel {m[1] or m[2]}"),
    ),
    ("happening", r"wheel (?:fails|failure|fault)", lambda _: Happening("fault", "wheel")),
    (
        "happening",
        r"(gyro|star tracker|magnetometer) (?:fails|failure|fault|dropout)",
        lambda m: Happening("fault", m[1]),
    ),
    ("happening", r"faults?|failure|anomaly", lambda _: Happening("fault")),
    ("happening", r'command "([^"]*)"|"([^"]*)" command', lambda m: Happening("command", m[1] or m[2])),
    ("happening", r"(?:controller|software|computer) (?:is )?reset|reboot", lambda _: Happening("reset")),
    ("slew", r"slews?(?! rate)|slewing|man(?:oe|e)uv(?:re|er)s?", lambda _: None),
    ("light", r"eclipse[- ]to[- ](?:sunlight|sun) transitions?|sunrise|dawn", lambda _: (SUNLIT, True)),
    ("light", r"(?:sunlight|sun)[- ]to[- ]eclipse transitions?|sunset|dusk", lambda _: (ECLIPSED, True)),
    ("light", r"eclipse[sd]?|shadow|umbra|darkness|night", lambda _: (ECLIPSED, False)),
    ("light", r"sunlight|sunlit|daylight|illuminated|the sun(?! mode|[- ]pointing)|daytime", lambda _: (SUNLIT, False)),
    ("mode", rf'({_MODE}|"[^"]*")[- ]modes?', _mode),
    ("mode", r'mode (?:is )?("[^"]*")', _mode),
    ("mode", rf'("{_MODE}"|(?!^detumbling.*\brate\b){_MODE})', _mode),
    ("signal", r'signal "([^"]*)"', lambda m: [Subject(m[1], published=True)]),
    ("signal", r'"?(temperature)"?', lambda m: [Subject(m[1], published=True)]),
    ("flag", r'"([^"]*)"', lambda m: m[1]),
    ("wheel", r"(?:reaction[- ])?wheel (?:number |no\. ?|#)?(\d+)(?:'s)?", lambda m: int(m[1])),
    ("axis", rf"({_AXIS})(?:[- ](?:body )?(?:ax[ie]s|components?))?", lambda m: _AXES[m[1]]),
    ("actuators", r"magnetorquers?|(?:magnetic )?torquers?|torque rods|coils?", lambda _: "magnetorquer activity"),
    ("actuators", r"thrusters?", lambda _: "thruster activity"),
]


@cache
def _patterns() -> list[tuple[str, re.Pattern[str], Callable[[re.Match[str]], Any]]]:
    def constant(value: str) -> Callable[[re.Match[str]], str]:
        return lambda _: value

    valued = {"relation": lexicon.RELATIONS, "afterthought": lexicon.AFTERTHOUGHTS, "measure": lexicon.MEASURES}
    plain = [(kind, pattern, constant(value)) for kind, table in valued.items() for value, pattern in table.items()]
    plain += [(kind, pattern, constant("")) for kind, pattern in (*lexicon.WORDS.items(), ("filler", lexicon.FILLERS))]
    ending = r"(?:(?<!\w)|(?![\w']))"
    return [(kind, re.compile(f"(?:{pattern}){ending}"), value) for kind, pattern, value in (*_NAMED, *plain)]


def tags_of(text: str) -> list[Tag]:
    text, tags, at = " ".join(paraphrased(text).split()), list[Tag](), 0
    lower, signals = "".join(one.lower()[0] for one in text), _signals()
    while at < len(text):
        end, tag = max(_candidates(text, lower, at, signals), key=lambda found: found[0])
        tag.text, at = text[at:end], end + (text[end : end + 1] in " -")
        if tag.kind in ("flag", "signal") and '"' in tag.text:  # whose name keeps its case
            name = tag.text.split('"')[1]
            tag.value = name if tag.kind == "flag" else [Subject(name, published=True)]
        if tag.kind == "unknown" and (named := re.match(r"(mode|flag)\b ?", lower[at:])):
            tag, at = Tag(named[1], state_key(tag.text), tag.text), at + named.end()
        tags += [tag] * (tag.kind != "filler")
    return _with_ranges(tags)


def _signals() -> dict[str, list[Subject]]:
    """Gives the subjects for each name that the scanner knows."""
    found = {}
    for words, plain in phrases().items():
        if re.fullmatch(r"<[^>]*>( and <[^>]*>| about @.| on each axis)?", plain.strip()):
            part: dict[str, Any] = {"axis": "xyz".index(plain[-1])} if "@" in plain else {"each": "each" in plain}
            found[" ".join(words)] = [Subject(name, **part) for name in re.findall("<([^>]*)>", plain)]
    ambiguous = ("momentum", "field", "wheel", "position", "attitude", "attitudes", "velocity", "ram")
    return {name: subjects for name, subjects in found.items() if name not in ambiguous and " of " not in name}


def _candidates(text: str, lower: str, at: int, signals: dict[str, list[Subject]]) -> Iterator[tuple[int, Tag]]:
    """Of those that are as long, the first counts."""
    is_band = text[at] == "±"
    if found := match_phrase("{}", re.sub(r"(?i) per(?= \d| ax| wheel| eclipse)", " ,,,", text), at + is_band):
        end, (amount,) = found
        times = re.match(r" (?:separate |distinct )?(?:times?|occasions?)\b", lower[end:]) if not amount.unit else None
        yield end + (times.end() if times else 0), Tag("band" if is_band else _kind_of(amount), amount)
    for name, subjects in signals.items():
        if lower.startswith(name, at) and not lower[at + len(name) : at + len(name) + 1].isalnum():
            yield at + len(name), Tag("signal", subjects)
    for kind, pattern, value in _patterns():
        if match := pattern.match(lower, at):
            yield match.end(), Tag(kind, value(match))
    yield at + len(re.split(r"[\s,;:()\"-]", text[at:])[0] or " "), Tag("unknown")


def _kind_of(amount: Amount) -> str:
    if not amount.unit:
        return "number"
    if units.is_in_orbits(amount.unit) or units.parse_unit(amount.unit).dimension == units.parse_unit("s").dimension:
        return "seconds"
    return "percent" if units.parse_unit(amount.unit) == units.parse_unit("%") else "level"


_AMOUNTS = ("number", "seconds", "percent", "level")


def _with_ranges(tags: list[Tag]) -> list[Tag]:
    """Makes one tag of "between a and b", "from a to b", "c ± d" and "within d of c"."""
    found: list[Tag] = []
    for tag in tags:
        kinds = [one.kind for one in found[-3:]]
        if tag.kind == "band" and kinds[-1:] == [","]:
            found, kinds = found[:-1], [one.kind for one in found[-4:-1]]
        if tag.kind == "band" and kinds[-1:] in (["level"], ["number"]):
            centre = found.pop().value
            tag = Tag(
                "level", figure_of(centre if centre.unit else Amount.read(f"{centre} {tag.value.unit}"), tag.value)
            )
        elif tag.kind == "level" and kinds[-2:] in (["level", "of"], ["percent", "of"], ["band", "of"]):
            tag, found = Tag("level", figure_of(tag.value, found[-2].value)), found[:-2]
        elif tag.kind in _AMOUNTS and len(kinds) > 1 and kinds[-2] in (tag.kind, "number") and _is_a_range(found[-3:]):
            tag, found = Tag(tag.kind, Range(*in_one_unit(*_in_order(found[-2].value, tag.value)))), found[:-2]
            del found[len(found) - bool(found and found[-1].text.lower() in ("between", "from")) :]
        found.append(tag)
    return found


def _is_a_range(before: list[Tag]) -> bool:
    word, start = before[-1].kind, before[0].text.lower()
    return isinstance(before[-2].value, Amount) and (
        word == "to" or (word, start) in (("and", "between"), ("until", "from"))
    )


def _in_order(first: Amount, second: Amount) -> tuple[Amount, Amount]:
    return (second, first) if first.unit and first.si > second.si else (first, second)
