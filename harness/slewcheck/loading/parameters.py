"""Holds a scenario's parameters against those that the controller asked for."""

import re

from slewcheck.case import ControllerSpec
from slewcheck.errors import RunError, suggestion
from slewcheck.notes import warn
from slewcheck_models.units import UnitError, parse_unit
from slewcheck_sut import Config


def check_parameters(spec: ControllerSpec, config: Config) -> None:
    for name in sorted(spec.parameters):
        if name not in config._asked:
            message = f'the controller has no parameter "{name}".' + suggestion(name, config._asked)
            if not spec.swapped:
                raise RunError(message)
            warn(
                "unasked-parameter",
                f"{message} So the run is not the one that is written. Ask for it, or leave this scenario out",
            )
        else:
            check_unit(name, spec.parameter_units.get(name, ""), config._units.get(name))


def check_unit(name: str, written: str, declared: str | None) -> None:
    try:
        suits = declared is None or not written or _suits(written, declared)
    except UnitError as error:
        raise RunError(f'the unit of the controller\'s parameter "{name}": {error}') from None
    if not suits:
        wanted = f"in {declared}" if declared else "a plain number"
        raise RunError(f'the controller\'s "{name}" is {wanted}, so it cannot be given in {written}')


def _suits(written: str, declared: str) -> bool:
    """Radians may be left out or put in, as in N m s for N m s/rad. But Hz is not rad/s, nor 1 an angle."""
    given, wanted = (dict(parse_unit(unit).dimension) for unit in (written, declared))
    if given == wanted:
        return True
    has_hertz = re.search(r"Hz|hertz", f"{written} {declared}")
    return bool(wanted) and not has_hertz and given | {"[angle]": 0} == wanted | {"[angle]": 0}
