"""What is valid in a spacecraft file, and yet probably a mistake."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from slewcheck.case import Case
from slewcheck.errors import Place
from slewcheck.files.yaml_file import read_yaml
from slewcheck.notes import warn
from slewcheck.plan.actions import Setting
from slewcheck.plan.effects.unread import NOT_YET_FLOWN, Use, unmet_rule
from slewcheck.plan.effects.unseen import Timeline
from slewcheck_models.environment.orbit import Orbit
from slewcheck_models.environment.scene import Environment

OLDEST_TLE = 30  # days, by when a low satellite is hundreds of kilometres from where its TLE has it


def idle_keys(case: Case, path: Path) -> Iterator[tuple[Setting, Any]]:
    """Those of the file's environment that the rest of it gives no use. Its other keys describe the hardware."""
    for key, value in case.environment:
        route = ("environment", key)
        is_given = key != "magnetic_field" and value != Environment.model_fields[key].default
        if is_given and unmet_rule(Use(Timeline(case), route, frozenset(), NOT_YET_FLOWN)):
            yield Setting(route, read_yaml(path).place(route), key, dispersed=False), value


def warn_of_old_tle(case: Case, tle: tuple[str, str], place: Place) -> None:
    """A tracked satellite's TLE does not set the date, which is then easily left at its default."""
    epoch = Orbit(tle=tle).epoch
    if case.orbit and (days := abs((case.orbit.epoch - epoch).total_seconds()) / 86400) > OLDEST_TLE:
        advice = f'Use a nearer one, or write: the date is "{epoch:%Y-%m-%d %H:%M}"'
        warn(
            "old-tle",
            f"this TLE is {days:.0f} days from the date of the run, too far to say where its satellite is. {advice}",
            place,
        )


def warn_of_inertia(case: Case, place: Place) -> None:
    least, middle, most = np.linalg.eigvalsh(case.spacecraft.inertia)
    if most > 1.01 * (least + middle):
        moments = f"{most:.4g} kg m² is above the sum of the other two, {least + middle:.4g}"
        warn(
            "impossible-inertia",
            f"no body has this inertia: the principal moment of {moments}. Look for a misprint",
            place,
        )
