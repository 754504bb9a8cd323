"""The rules of full.lark that give signals, directions and measures."""

from dataclasses import replace

import lark

from slewcheck.criteria.formula.forms import Amount, Band, Limit, Measure, Range, Subject
from slewcheck.criteria.formula.phrases import MODE
from slewcheck.criteria.loose.core_builder import Builder, in_one_unit
from slewcheck.criteria.loose.said import Part, is_of_wheels
from slewcheck.signals import directions
from slewcheck.signals.definitions import SATURATION, find
from slewcheck_models import units
from slewcheck_models.spacecraft import axis_key

_OF_KNOWLEDGE = {"MKE": "MPE", "RKE": "RPE", "KDE": "PDE"}


def with_part(subject: Subject, part: Part | None) -> Subject:
    if part and (subject.each or subject.any_one or subject.axis is not None or subject.wheel is not None):
        raise ValueError("a signal takes one choice of axes or wheels")
    if part == {"any_one": True} and not is_of_wheels(subject):
        raise ValueError(f"the {subject.name} does not belong to a wheel")
    return replace(subject, **(part or {}))


def saturation(subject: Subject) -> Subject:
    if subject.published or subject.rate or not find(f"{SATURATION}{subject.name}"):
        raise ValueError(f"the {subject.name} has no hardware limit of its own to saturate at")
    each = subject.each or (subject.axis is None and not is_of_wheels(subject) and subject.wheel is None)
    return replace(subject, name=f"{SATURATION}{subject.name}", each=each, magnitude=False, signed=False)


@lark.v_args(inline=True)
class SubjectBuilder(Builder):
    def NAME(self, token: str) -> str:
        return token[1:-1]

    AMOUNT = NOUN = NAME

    def INDEX(self, token: str) -> str:
        return token[1:]

    def over(self, _: str) -> str:
        return "above"

    def several(self, *_: object) -> Subject:
        raise ValueError("several signals can share a claim, but not a condition. Give each its own")

    several_axes = several

    def pronoun(self) -> Subject:
        raise ValueError('it is not clear which signal "it" is. Name it')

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
        return super().axis(token[-1])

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
        if name in _OF_KNOWLEDGE:
            return self.index(name, window, separation, place, with_part(Subject("knowledge error"), part))
        return super().bare_index(name, window, separation, place, part)

    def index(
        self, name: str, window: Amount | None, separation: Amount | None, place: str | None, subject: Subject
    ) -> Subject:
        if subject.band or (name in _OF_KNOWLEDGE and subject.name != "knowledge error"):
            raise ValueError(f"the {name} is {'not taken of a band' if subject.band else 'of the knowledge error'}")
        try:
            return super().index(_OF_KNOWLEDGE.get(name, name), window, separation, place, subject)
        except ValueError as error:
            raise ValueError(str(error).replace(_OF_KNOWLEDGE.get(name, name), name)) from None

    def rate_of(self, subject: Subject) -> Subject:
        if subject.is_filtered or subject.magnitude or subject.signed or subject.rate > 1:
            raise ValueError("a rate of change is of a signal itself, or of its rate of change")
        return replace(subject, rate=subject.rate + 1)

    def saturation_of(self, subject: Subject) -> Subject:
        return saturation(subject)

    def in_band(self, subject: Subject, band: Band) -> Subject:
        if subject.is_filtered or subject.magnitude or subject.signed:
            raise ValueError("a band is of a signal itself")
        if subject.name == "pointing error":
            raise ValueError('a band needs a signed error, such as the "line-of-sight error"')
        return replace(subject, band=band)

    def closed_band(self, low: Amount, high: Amount) -> Band:
        low, high = in_one_unit(low, high)
        return Band(_frequency(low) if low.si else None, _frequency(high))

    def high_band(self, low: Amount) -> Band:
        return Band(_frequency(low), None)

    def low_band(self, high: Amount) -> Band:
        return Band(None, _frequency(high))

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
        up, across = (units.read(str(angle), "deg") for angle in (latitude, longitude))
        if (
            north not in ("north", "south")
            or east not in ("east", "west")
            or not (0 <= up <= 90 and 0 <= across <= 360)
        ):
            raise ValueError("a station is at a place such as 32 deg north, 111 deg west")
        return f"{directions.STATION} at {up:.10g} deg {north} {across:.10g} deg {east}"

    def reduction(self, word: str) -> str:
        return str(word)

    def overshoot_of(self, subject: Subject) -> Measure:
        return Measure("overshoot", subject)

    def plus_or_minus(self, centre: Amount, tolerance: Amount) -> Range:
        """In "2 ± 0.1 deg/s", the first number shares the unit of the second."""
        shares = not centre.unit and tolerance.unit != "%"
        return self.figure(Amount.of(centre.si, tolerance.unit) if shares else centre, tolerance)

    def or_less(self, level: Amount) -> Limit:
        return Limit("at most", level)

    def or_more(self, level: Amount) -> Limit:
        return Limit("at least", level)

    def target(self, band: Amount, centre: Amount | None) -> Limit | Range:
        return self.within(band, centre)

    def band_only(self, band: Amount) -> Limit | Range:
        return self.within(band, None)


def _frequency(edge: Amount) -> Amount:
    if units.parse_unit(edge.unit).dimension != units.parse_unit("Hz").dimension or edge.si <= 0:
        raise ValueError(f'"{edge}" is not a frequency above zero, such as 2 Hz')
    return edge
