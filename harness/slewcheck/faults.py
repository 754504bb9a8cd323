"""What can break during a run. Each is part of a Case."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat

from slewcheck_models.schema import In, Model

Seconds = Annotated[NonNegativeFloat, In("s")]
Number = Annotated[int, Field(ge=1), In("")]
OFFSET_UNITS = {"attitude": "rad", "sun": "rad", "gyro": "rad/s", "magnetometer": "T", "tachometers": "rad/s"}


class WheelFault(Model):
    kind: Literal["power loss", "seizure", "friction", "reversed polarity"]
    wheel: Number
    time: Seconds = 0.0
    friction: Annotated[NonNegativeFloat, In("N m")] = 0.0  # that it gains
    reported_after: Annotated[NonNegativeFloat | None, In("s")] = None  # None: the controller is never told


class SensorFault(Model):
    kind: Literal["stuck", "dropout", "jump", "spike"]
    sensor: Literal["attitude", "gyro", "magnetometer", "sun", "tachometers"]
    time: Seconds = 0.0
    duration: Annotated[PositiveFloat | None, In("s")] = None  # None: to the end
    offset: Annotated[tuple[float, ...], In("any")] = ()  # of a jump or a spike, on each axis or wheel


class CoilFault(Model):
    kind: Literal["coil failure"]
    axis: Annotated[int, Field(ge=1, le=3), In("")]
    time: Seconds = 0.0


class MissedCycles(Model):
    kind: Literal["missed cycles"]
    count: Number
    time: Seconds = 0.0


Fault = Annotated[WheelFault | SensorFault | CoilFault | MissedCycles, Field(discriminator="kind")]
