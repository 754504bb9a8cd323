"""Reads an STK attitude file (.a)."""

from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from slewcheck.errors import InputError, Place, suggestion
from slewcheck.notes import warn
from slewcheck.telemetry import dates, frames
from slewcheck.telemetry.attitudes import Block, euler, rate_of_euler
from slewcheck.telemetry.segments import Segment
from slewcheck_models.vectors import Array

_WIDTHS = {
    "AttitudeTimeQuaternions": 4,
    "AttitudeTimeQuatScalarFirst": 4,
    "AttitudeTimeQuatAngVels": 7,
    "AttitudeTimeEulerAngles": 3,
    "AttitudeTimeEulerAnglesAndRates": 6,
    "AttitudeTimeYPRAngles": 3,
    "AttitudeTimeYPRAnglesAndRates": 6,
    "AttitudeTimeDCM": 9,
    "AttitudeTimeDCMAngVels": 12,
}
_KEYWORDS = (
    *("ScenarioEpoch", "CentralBody", "CoordinateAxes", "CoordinateAxesEpoch", "Sequence", "TimeFormat", "TimeScale"),
    *("NumberOfAttitudePoints", "BlockingFactor", "InterpolationMethod", "InterpolationOrder", "MessageLevel"),
    *("AttitudeDeviations", "InterpolationSamplesM1", "InitialAttitude", "InitialEulerAngle", "InitialYPRAngle"),
    *("TrendingControlStep",),
)
_SPELT = {name.lower(): name for name in (*_WIDTHS, *_KEYWORDS)}
_SECONDS = {"EPSEC": 1, "EPMIN": 60, "EPHR": 3600, "EPDAY": 86400}
_SCALES = {"UTCG": "UTC", "ISO-YMD": "UTC", "ISO-YD": "UTC", "TAIG": "TAI", "GPSG": "GPS", "TDTG": "TT", "TDBG": "TDB"}


def read(path: Path, text: str) -> list[Segment]:
    block, kind = _block(path, text)
    axes = block.get("CoordinateAxes", "INERTIAL")
    frame = "ICRF" if axes == "INERTIAL" else frames.frame_named(axes)
    if frame is None or (axes not in ("J2000", "ICRF") and block.get("CentralBody", "EARTH") != "EARTH"):
        known = "J2000, ICRF, and the Earth's Inertial, Fixed, MeanOfDate, TrueOfDate and TEMEOfDate"
        raise block.fault("CoordinateAxes", f'the axes "{axes[:60]}" cannot be converted. These can: {known}')
    form = block.get("TimeFormat", "EPSEC", (*_SECONDS, *_SCALES))
    block.get("TimeScale", "UTC", ("UTC",))
    epochs, numbers = block.split(_WIDTHS[kind], 4 if form.endswith("G") else 1)
    if form in _SECONDS:
        epoch = block.date("ScenarioEpoch", " ".join(block.get("ScenarioEpoch").split()))
        seconds = np.array([block.number(row, word) for row, word in enumerate(epochs)]) * _SECONDS[form]
        if (wrong := ~(np.abs(seconds) < 1e10)).any():
            raise block.fault(int(wrong.argmax()), "the time is missing, or is centuries from the ScenarioEpoch")
        origin, time = epoch[0], dates.elapsed([epoch], "UTC", epoch[0]) + seconds
    else:
        moments = [block.date(row, word) for row, word in enumerate(epochs)]
        origin, time = moments[0][0], dates.elapsed(moments, _SCALES[form], moments[0][0])
    attitude, known_rows, rates = _attitude(block, kind, numbers)
    # A time that is written twice is the boundary between two segments.
    starts = [0, *(np.flatnonzero(np.diff(time) == 0) + 1).tolist(), len(time)]
    return [
        Segment(
            Block(path, block.lines[part.start], lines=block.lines[part]),
            *(origin, time[part], frame, attitude[part], known_rows[part], [rate[part] for rate in rates]),
        )
        for part in map(slice, starts, starts[1:])
    ]


def _block(path: Path, text: str) -> tuple[Block, str]:
    """With the keyword that says what its rows are."""
    block, kind, inside, ended = Block(path, 1), "", "", False
    for number, line in enumerate(text.split("\n"), 1):
        if not (words := line.partition("#")[0].lower().split()) or words[0].startswith("stk.v"):
            continue
        if ended:
            raise InputError("has more after END Attitude", Place(path, number))
        if words[0] in ("begin", "end"):
            ended = words == ["end", "attitude"]
            inside = "" if words[0] == "end" or words[1:] == ["attitude"] else line
        elif inside:
            continue
        elif kind:
            block.lines.append(number)
            block.rows.append(line.partition("#")[0])
        elif (keyword := _SPELT.get(words[0], "")) in _WIDTHS:
            kind, block.line = keyword, number
        elif keyword:
            block.set(keyword, " ".join(words[1:]), number)
        else:
            word = line.split()[0][:60]
            hint = suggestion(word, _KEYWORDS, 0.8) or f" The rows must follow one of: {', '.join(_WIDTHS)}"
            raise InputError(f'"{word}" is not a keyword that is read.{hint}', Place(path, number))
    if not kind:
        raise InputError("has no rows of attitudes. Was it cut short?", Place(path))
    count = block.number("NumberOfAttitudePoints", block.get("NumberOfAttitudePoints", str(len(block.rows))))
    if count != len(block.rows):
        message = f"has {len(block.rows)} rows, and its NumberOfAttitudePoints is {count:.0f}"
        if count > len(block.rows):
            raise block.fault("NumberOfAttitudePoints", f"{message}. If none is lost, correct that")
        warn(
            "recording-cut",
            f"{message}. All are read. Correct that",
            Place(path, block.keywords["NumberOfAttitudePoints"][1]),
        )
    elif not ended and "NumberOfAttitudePoints" not in block.keywords:
        warn("recording-cut", "the file may have been cut short. If it is whole, end it with END Attitude", Place(path))
    return block, kind


def _attitude(block: Block, kind: str, numbers: Array) -> tuple[Rotation, Array, list[Array]]:
    rates = [np.radians(numbers[:, -3:])] if kind.endswith("AngVels") else []
    if "Quat" in kind:
        return *block.quaternions(numbers[:, :4], kind.endswith("ScalarFirst")), rates
    if "DCM" in kind:
        matrices = numbers[:, :9].reshape(-1, 3, 3)  # from the axes to the body
        known = np.abs(matrices).sum(axis=(1, 2)) > 0  # neither zeros nor NaN
        matrices = np.where(known[:, None, None], matrices, np.eye(3))
        skew = np.abs(matrices @ matrices.mT - np.eye(3)).max(axis=(1, 2))
        if (wrong := (skew > 0.02) | (np.linalg.det(matrices) < 0)).any():
            raise block.fault(int(wrong.argmax()), "the attitude is not a rotation matrix")
        return Rotation.from_matrix(matrices.mT), np.where(known, 1.0, np.nan), rates
    angles, slopes = numbers[:, :3], [numbers[:, 3:]] if kind.endswith("Rates") else []
    axes = block.axes("Sequence", "313" if "Euler" in kind else "321")
    if "YPR" in kind:  # always written as yaw, pitch and roll, and turned about the fixed axes: the reverse order
        if len(set(axes)) < 3:
            raise block.fault("Sequence", "the Sequence of yaw, pitch and roll must have each axis once")
        axes, order = axes[::-1], ["ZYX".index(axis) for axis in axes[::-1]]
        angles, slopes = angles[:, order], [one for slope in slopes for one in (slope[:, order], slope[:, ::-1])]
    return *euler(axes, angles), [rate_of_euler(axes, angles, slope) for slope in slopes]
