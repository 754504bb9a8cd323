"""Finds and reads spacecraft files."""

import re
from pathlib import Path
from typing import Any

import slewcheck_models
from slewcheck.errors import InputError, Place, located, suggestion
from slewcheck.files.folders import is_hidden, walk
from slewcheck.files.text import read_text
from slewcheck.files.yaml_file import Document, Location, read_yaml
from slewcheck.notes import warn
from slewcheck_models.devices.sensor import Sensor
from slewcheck_models.devices.sensor_suite import KINDS, Sensors, check_name
from slewcheck_models.environment.orbit import Orbit
from slewcheck_models.environment.scene import Environment
from slewcheck_models.spacecraft import Spacecraft
from slewcheck_sut.layout import INPUT_FIELDS

FLEET = Path(slewcheck_models.__file__).parent / "fleet"


def find_spacecraft(name: str, root: Path) -> Path:
    """A path from the project's root, or a name in its spacecraft/ folder, or a built-in name."""
    if name.lower().endswith((".yaml", ".yml")):
        if not (root / name).is_file():
            raise ValueError(f'there is no spacecraft file "{name}"')
        return root / name
    own, built_in = (_spacecraft_files(folder) for folder in (root / "spacecraft", FLEET))
    known = {path.stem: path for path in (*built_in, *own)}
    if name not in known:
        hint = suggestion(name, known) or f" Known: {', '.join(known)}."
        raise ValueError(f'there is no spacecraft "{name}".{hint}')
    if others := [path for path in own if path.stem.casefold() == name.casefold() and path != known[name]]:
        message = f'"{name}" is {Place(known[name])}, and not {Place(others[0])}. Name it by its path, or rename one'
        warn("shared-name", message, edition=1 if any(path.stem == name for path in others) else 2)
    return known[name]


def _spacecraft_files(folder: Path) -> list[Path]:
    return [path for path in walk(folder) if path.suffix.lower() in (".yaml", ".yml") and not is_hidden(path, folder)]


def read_spacecraft(path: Path) -> dict[str, Any]:
    """The spacecraft, orbit and environment of a Case."""
    document = read_yaml(path)
    data = document.mapping()
    _warn_of_blanks(document, data, read_text(path).split("\n"))
    orbit, environment = data.pop("orbit", None), data.pop("environment", None) or {}
    for part in ("wheel", "thruster"):
        _apply_defaults(document, data, f"{part}_defaults", f"{part}s")
    if isinstance(data.get("sensors"), dict):  # "gyro:" with nothing after it is a perfect gyro
        data["sensors"] = {name: {} if errors is None else errors for name, errors in data["sensors"].items()}
        for name in [name for name in data["sensors"] if name not in Sensors.model_fields]:
            data["sensors"][name] = _named_sensor(document, name, data["sensors"][name])
    return {
        "spacecraft": document.validate(Spacecraft, data),
        "orbit": None if orbit is None else document.validate(Orbit, orbit, ("orbit",)),
        "environment": document.validate(Environment, environment, ("environment",)),
    }


def _warn_of_blanks(document: Document, node: Any, lines: list[str], at: Location = ()) -> None:
    """A whole part, or a sensor, may be left blank. A limit that is, is no limit."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node if isinstance(node, list) else ()):
        place = document.place((*at, key))
        if value is None and at not in ((), ("sensors",)) and re.search(r":\s*(#.*)?$", lines[(place.line or 1) - 1]):
            warn("blank-value", f'"{key}" has no value, so it is not set. Give one, or remove it', place, edition=2)
        _warn_of_blanks(document, value, lines, (*at, key))


def _apply_defaults(document: Document, data: dict[str, Any], key: str, entries: str) -> None:
    defaults = data.pop(key, None) or {}
    if not isinstance(defaults, dict):
        raise InputError(f"{key}: expected keys with values", document.place((key,)))
    if isinstance(data.get(entries), list):
        data[entries] = [_over(defaults, one) for one in data[entries]]
        for location, line in list(document.lines.items()):
            if location[:1] == (key,):
                for index in range(len(data[entries])):
                    document.lines.setdefault((entries, index, *location[1:]), line)


def _over(defaults: dict[str, Any], own: Any) -> Any:
    """The wheels share the size of their imbalance, and each adds its position."""
    if not isinstance(own, dict):
        return own
    is_shared = isinstance(defaults.get("imbalance"), dict) and isinstance(own.get("imbalance"), dict)
    return defaults | own | ({"imbalance": defaults["imbalance"] | own["imbalance"]} if is_shared else {})


def _named_sensor(document: Document, name: str, given: object) -> Sensor:
    at, kinds = ("sensors", name), ", ".join(KINDS)
    if not (isinstance(given, dict) and "kind" in given):
        hint = suggestion(name, Sensors.model_fields) or f" Known: {', '.join(Sensors.model_fields)}."
        message = f'"sensors.{name}" is not a known key.{hint} A sensor with a name of its own needs a kind: {kinds}.'
        raise InputError(message, document.place(at))
    if (kind := str(given["kind"]).strip().lower()) not in KINDS:
        hint = suggestion(kind, KINDS) or f" Known: {kinds}."
        raise InputError(f'"{kind[:80]}" is not a kind of sensor.{hint}', document.place((*at, "kind")))
    with located(document.place(at)):
        check_name(name)
        if name in INPUT_FIELDS:
            raise ValueError(f'"{name}" is one of a controller\'s fixed inputs. Give the sensor another name')
    return document.validate(KINDS[kind], given | {"kind": kind}, at)
