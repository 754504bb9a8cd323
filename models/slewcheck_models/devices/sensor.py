"""The fields and faults that all sensors share, and what a kind of sensor declares. docs/architecture.md adds one."""

from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, NonNegativeFloat, PositiveFloat, TypeAdapter, model_validator

from slewcheck_models.devices.faults import DeviceFault
from slewcheck_models.devices.wheels import MAX_WHEELS
from slewcheck_models.inlining import Record
from slewcheck_models.records import Records, layout, record
from slewcheck_models.rotations import IDENTITY, from_rotation_vector, multiply
from slewcheck_models.schema import Attitude, Direction, In, Model, Seconds, Triple
from slewcheck_models.vectors import ZERO, Like

MAX_VALUES = MAX_WHEELS  # in one reading
NUMBERS, DIRECTION, ATTITUDE = range(3)  # an error is added to the first, and is a small turn of the others

TRUTH = layout(
    "time utc "  # since the start of the run, and since 1970
    "earth_angle "  # from the inertial x axis to Greenwich
    "flattening "  # of the Earth, for the functions of environment/shape.py
    "sunlight",  # 1, or 0 in eclipse
    whole="wheels",
    attitude=(4,),  # from the sensor's axes to inertial
    mounting=(4,),  # and to the body's
    rate=(3,),  # in the sensor's axes
    position=(3,),  # inertial, like the next four
    velocity=(3,),
    field=(3,),
    sun=(3,),  # unit vector, also in eclipse
    moon=(3,),  # likewise
    dipole=(3,),  # of the coils, in body axes
    wheel_speed=(MAX_WHEELS,),
)
READING = layout("valid", whole="cause", values=(MAX_VALUES,))

KINDS: dict[str, type["Sensor"]] = {}
Values = Annotated[tuple[float, ...], BeforeValidator(lambda given: given if isinstance(given, tuple) else (given,))]

FieldOfView = Annotated[float, Field(gt=0, le=np.pi / 2), In("rad")]  # the half angle of a cone


class Sensor(Model):
    """A subclass that has a `name` is a kind of sensor. In the unit of a field, {} stands for the kind's own."""

    name: ClassVar[str] = ""  # what a file gives as `kind`
    unit: ClassVar[str] = ""  # SI, of a reading and its errors
    size: ClassVar[int | None] = 3  # numbers in a reading; None is one for each wheel
    form: ClassVar[int] = NUMBERS
    needs: ClassVar[
        tuple[Literal["orbit", "field", "sun", "moon"], ...]
    ] = ()  # what is otherwise missing from the truth
    memory: ClassVar[str] = ""  # the names of numbers that `measure` keeps, each zero at the start
    further: ClassVar[
        tuple[tuple[str, int, str], ...]
    ] = ()  # parts of a reading with a port, size and unit of their own
    causes: ClassVar[tuple[str, ...]] = ()  # of a reading that is not valid, which `reading.cause` counts from 1
    spoken: ClassVar[str] = ""  # in a sentence
    fixed_input: ClassVar[str] = ""  # of the five that a controller has fixed places for
    like: ClassVar[str] = ""  # of any other: the input whose mutations it shares

    kind: str = ""
    bias: Annotated[Values, In("{}")] = ()
    noise: Annotated[NonNegativeFloat, In("{}")] = 0.0
    random_walk: Annotated[NonNegativeFloat, In("{}/s^0.5")] = 0.0
    period: Annotated[Annotated[float, Field(ge=1e-4)] | None, In("s")] = None  # else the controller's
    latency: Seconds = 0.0

    @staticmethod
    def measure(sensor: Record, truth: Record, reading: Record) -> None:
        """Compiled. Writes the faultless `reading.values`, and sets `reading.valid` to 0 where there are none.

        `sensor` has the kind's own fields that are numbers, and its memory.
        """
        raise NotImplementedError

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        if "name" not in vars(cls):
            return
        KINDS[cls.name] = cls
        for name, field in cls.model_fields.items():
            field.metadata = [In(one.unit.format(cls.unit)) if isinstance(one, In) else one for one in field.metadata]
            if name in _NEUTRAL:
                field.default = (_NEUTRAL[name],) * (cls.size or 1)

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.kind not in ("", self.name):
            raise ValueError(f'this sensor is of the kind "{self.name}". Give one of another kind a name of its own')
        if self.size and len(self.bias) != self.size:
            raise ValueError(f"the bias takes {self.size} numbers, not {len(self.bias)}")
        if self.size and len(getattr(self, "scale_factor", (1,))) not in (1, self.size):
            raise ValueError(f"the scale_factor takes one number, or {self.size}")
        return self

    @property
    def has_own_timing(self) -> bool:
        return bool(self.period or self.latency)

    def deviations(self, period: float) -> tuple[float, ...]:
        """Of a reading's white noise: one for all its numbers, or one for each."""
        return (self.noise,)

    @property
    def flicker(self) -> float:
        """The floor of its Allan deviation."""
        return 0.0

    @property
    def is_noisy(self) -> bool:
        return bool(any(self.deviations(1.0)) or self.random_walk or self.flicker)

    def offsets(self, wheels: int) -> int:
        """How many numbers a bias or a jump has."""
        return wheels if self.size is None else self.size

    def errors(self, wheels: int) -> int:
        """And the noise, which the further parts have too."""
        return self.offsets(wheels) + sum(size for _, size, _ in self.further)

    def values(self, wheels: int) -> int:
        """How many numbers a reading has."""
        return 4 if self.form == ATTITUDE else self.errors(wheels)

    def own_record(self) -> Records:
        shared = Scaled.model_fields.keys() | Mounted.model_fields.keys()
        own = {k: np.asarray(v, float) for k, v in vars(self).items() if k not in shared and not isinstance(v, str)}
        shapes = {name: value.shape for name, value in own.items()}
        return record(layout(self.memory or "unused", "", **shapes), **own)


_NEUTRAL = {"bias": 0.0, "scale_factor": 1.0}


def _along(given: Any) -> Any:
    """Three numbers are where its z axis points, and it is turned there the short way."""
    if not isinstance(given, list | tuple) or len(given) != 3:
        return given
    x, y, z = TypeAdapter(Direction).validate_python(given)
    return (1 + z, -y, x, 0.0) if z > -1 + 1e-12 else (0.0, 1.0, 0.0, 0.0)


class Mounted(Sensor):
    """One that measures in axes of its own."""

    mounting: Annotated[Attitude, BeforeValidator(_along)] = IDENTITY  # from the sensor's axes to the body's
    misalignment: Annotated[Triple, In("rad")] = ZERO  # a further small turn, about the sensor's axes

    @property
    def true_mounting(self) -> Like:
        return multiply(self.mounting, from_rotation_vector(self.misalignment))


class Scaled(Sensor):
    """One whose reading is numbers on a scale."""

    scale_factor: Annotated[Values, In("")] = ()
    range: Annotated[PositiveFloat | None, In("{}")] = None
    resolution: Annotated[NonNegativeFloat, In("{}")] = 0.0


class SensorFault(DeviceFault):
    kind: Literal["stuck", "dropout", "jump", "spike"]
    sensor: str
    offset: Annotated[tuple[float, ...], In("any")] = ()  # of a jump or a spike, on each axis or wheel
