"""The rules of grammar.lark that give limits, signals, directions and measures."""

from dataclasses import replace
from typing import cast

import lark

from slewcheck.criteria.formula import assembling
from slewcheck.criteria.formula.assembling import Place
from slewcheck.criteria.formula.forms import MODE, Amount, Limit, Measure, Range, Relation, Subject
from slewcheck.criteria.formula.loop_figures import is_loop_figure
from slewcheck.criteria.formula.subjects import is_of_wheels, saturation
from slewcheck.criteria.loose.said import Part
from slewcheck.signals import directions
from slewcheck_models import units
from slewcheck_models.spacecraft import axis_key

Band = tuple[Amount | None, Amount | None]
_OF_KNOWLEDGE = {"MKE": "MPE", "RKE": "RPE", "KDE": "PDE", "KRE": "PRE"}
_WINDOWS = {"MPE": " over 10 s", "RPE": " over 10 s", "PRE": " over 10 s", "PDE": " over 1 s across 60 s"}
_PLACES: dict[str, Place] = {"random": "random", "end": "end", "worst": "worst"}


def with_part(subject: Subject, part: Part | None) -> Subject:
    if part and (subject.each or subject.any_one or subject.axis is not None or subject.wheel is not None):
        raise ValueError("a signal takes one choice of axes or wheels")
    if part == {"any_one": True} and not is_of_wheels(subject):
        raise ValueError(f"the {subject.name} does not belong to a wheel")
    return replace(subject, **(part or {}))


@lark.v_args(inline=True)
class SubjectBuilder(lark.Transformer):
    def NAME(self, token: str) -> str:
        return token[1:-1]

    AMOUNT = NOUN = NAME

    def INDEX(self, token: str) -> str:
        return token[1:]

    def over(self, _: str) -> str:
        return "above"

    def up_to(self, word: str) -> str:
        return str(word)

    def several(self, *_: object) -> Subject:
        raise ValueError("several signals can share a claim, but not a condition. Give each its own")

    several_axes = several

    def pronoun(self) -> Subject:
        raise ValueError('it is not clear which signal "it" is. Name it')

    def built_in(self, name: str) -> Subject:
        return Subject(name)

    def published(self, name: str) -> Subject:
        return Subject(name[1:-1], published=True)

    def sunlight(self) -> Subject:
        return Subject("sunlight")

    def wheel_speed(self) -> Subject:
        return Subject("wheel speed")

    def mode(self) -> Subject:
        return MODE

    def named(self, subject: Subject, part: Part | None) -> Subject:
        return with_part(subject, part)

    def axis(self, token: str) -> Part:
        if "-" in token:
            raise ValueError("a component is about x, y or z, without a sign")
        return {"axis": "xyz".index(token[-1])}

    def each(self) -> Part:
        return {"each": True}

    def wheel(self, number: str) -> Part:
        if not number.isdecimal():
            raise ValueError(f'"{number}" is not the number of a wheel')
        if int(number) < 1:
            raise ValueError("wheels are numbered from 1")
        return {"wheel": int(number)}

    def axis_of(self, token: str, subject: Subject) -> Subject:
        return with_part(subject, self.axis(token))

    def any_axis(self) -> Part:
        return {"each": True, "any_one": True}

    def any_wheel(self) -> Part:
        return {"any_one": True}

    def every_wheel(self) -> Part:
        return {"each": True}

    def of_any_wheel(self, subject: Subject) -> Subject:
        return with_part(subject, self.any_wheel() if is_of_wheels(subject) else self.any_axis())

    def of_every_wheel(self, subject: Subject) -> Subject:
        return with_part(subject, self.every_wheel())

    def at_place(self, *words: str) -> str:
        return " ".join(words)

    def bare_index(
        self, name: str, window: Amount | None, separation: Amount | None, place: str | None, part: Part | None
    ) -> Subject:
        error = Subject("knowledge error" if name in (*_OF_KNOWLEDGE, "AKE") else "attitude error")
        return self.index(name, window, separation, place, with_part(error, part))

    def index(
        self, name: str, window: Amount | None, separation: Amount | None, place: str | None, subject: Subject
    ) -> Subject:
        own = _OF_KNOWLEDGE.get(name, name)
        if name in (*_OF_KNOWLEDGE, "AKE") and subject.name != "knowledge error":
            raise ValueError(f"the {name} is of the knowledge error")
        if (window is not None, separation is not None) != (own in _WINDOWS, own == "PDE") or subject.index:
            raise ValueError(f'the {name} is written like "the {name}{_WINDOWS.get(own, "")}"')
        if place and own != "RPE":
            raise ValueError(f'"{place}" goes with the RPE')
        where = next((_PLACES[word] for word in (place or "").split() if word in _PLACES), None)
        return assembling.with_index(subject, own, window, separation, where) if window else subject

    def magnitude(self, subject: Subject) -> Subject:
        return assembling.magnitude_of(subject)

    def signed(self, subject: Subject) -> Subject:
        return assembling.signed_value_of(subject)

    def rate_of(self, subject: Subject) -> Subject:
        if subject.band:
            raise ValueError("a rate of change is of a signal itself, or of its rate of change")
        return assembling.rate_of(subject)

    def age_of(self, subject: Subject) -> Subject:
        return assembling.age_of(subject)

    def saturation_of(self, subject: Subject) -> Subject:
        return saturation(subject)

    def in_band(self, subject: Subject, band: Band) -> Subject:
        return assembling.with_band(subject, *band)

    def closed_band(self, low: Amount, high: Amount) -> Band:
        return low, high

    def high_band(self, low: Amount) -> Band:
        return low, None

    def low_band(self, high: Amount) -> Band:
        return None, high

    def angle(self, first: str, second: str) -> Subject:
        return Subject(directions.angle_name(first, second))

    def body_axis(self, token: str) -> str:
        return f"{'-' if '-' in token else '+'}{token[-1]} axis"

    def boresight(self) -> str:
        return "boresight"

    def named_axis(self, name: str) -> str:
        if (name := axis_key(name.strip('"'))) == "earth":
            raise ValueError("the Earth is too large to be a direction: write the nadir, or the Earth's limb")
        return name if name == "boresight" else f'"{name}" axis'

    def signal_direction(self, name: str) -> str:
        if name not in (*directions.MEASURED, *directions.INERTIAL):
            raise ValueError(f"the {name} is not a direction")
        return name

    def target_name(self, *words: str) -> str:
        names = {"limb": directions.LIMB, "geocentre": directions.CENTRE}
        names |= {"station": directions.STATION, "tracked_satellite": directions.SATELLITE}
        return names.get(words[0], " ".join(words))

    def compass(self, word: str) -> str:
        return str(word)

    def station_at(self, latitude: Amount, north: str, longitude: Amount, east: str) -> str:
        return directions.on_the_ground(_degrees(latitude), north, _degrees(longitude), east)

    def on_the_sky(self, ascension: Amount, declination: Amount) -> str:
        is_in_hours = units.parse_unit(ascension.unit).dimension == units.parse_unit("h").dimension
        return directions.on_the_sky(ascension.si / 240 if is_in_hours else _degrees(ascension), _degrees(declination))

    def reduction(self, word: str) -> str:
        return str(word)

    def reduced(self, word: str, subject: Subject) -> Measure:
        if is_loop_figure(figure := replace(subject, name=f"{word} {subject.name}")):
            return Measure("loop", figure)
        return Measure(word, subject)

    def decay(self, subject: Subject) -> Measure:
        return Measure("decay rate", subject)

    def peak_time(self, subject: Subject) -> Measure:
        return Measure("peak time", subject)

    def minimum_time(self, subject: Subject) -> Measure:
        return Measure("minimum time", subject)

    def settling(self, subject: Subject, band: Amount, each: Part | None) -> Measure:
        return Measure("settling time", replace(subject, each=subject.each or bool(each)), band=band)

    def overshoot_of(self, subject: Subject) -> Measure:
        return Measure("overshoot", subject)

    def absolute(self, measure: Measure) -> Measure:
        return assembling.size_of(replace(measure, kind="peak") if measure.kind == "highest" else measure)

    def signed_measure(self, measure: Measure) -> Measure:
        if measure.absolute:
            raise ValueError("a magnitude has no signed value")
        return replace(measure, subject=self.signed(measure.subject))

    def amount(self, text: str) -> Amount:
        return Amount.read(text)

    def relation(self, *words: str) -> str:
        return " ".join(words)

    def one_sided(self, relation: str, amount: Amount) -> Limit:
        return Limit(as_relation(relation), amount)

    def between(self, low: Amount, high: Amount) -> Range:
        return Range(*assembling.in_one_unit(low, high))

    def within(self, tolerance: Amount, centre: Amount | None) -> Limit | Range:
        return Limit("at most", tolerance, is_band=True) if centre is None else self.figure(centre, tolerance)

    def figure(self, centre: Amount, tolerance: Amount) -> Range:
        return assembling.figure_of(centre, tolerance)

    def exactly(self, amount: Amount) -> Range:
        return assembling.exactly(amount)

    def plus_or_minus(self, centre: Amount, tolerance: Amount) -> Range:
        """In "2 ± 0.1 deg/s", the first number shares the unit of the second."""
        shares = not centre.unit and tolerance.unit != "%"
        return self.figure(Amount.read(f"{centre} {tolerance.unit}") if shares else centre, tolerance)

    def or_less(self, level: Amount) -> Limit:
        return Limit("at most", level)

    def or_more(self, level: Amount) -> Limit:
        return Limit("at least", level)

    def target(self, band: Amount, centre: Amount | None) -> Limit | Range:
        return self.within(band, centre)

    def band_only(self, band: Amount) -> Limit | Range:
        return self.within(band, None)

    def band_or_level(self, amount: Amount) -> Amount:
        return amount


def as_relation(words: str) -> Relation:
    return cast(Relation, "at most" if words == "up_to" else words)


def _degrees(angle: Amount) -> float:
    return float(units.read(str(angle), "deg"))
