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
from slewcheck_models.environment.scene import Environment


def idle_keys(case: Case, path: Path) -> Iterator[tuple[Setting, Any]]:
    """Those of the file's environment that the rest of it gives no use. Its other keys describe the hardware."""
    for key, value in case.environment:
        route = ("environment", key)
        is_given = key != "magnetic_field" and value != Environment.model_fields[key].default
        if is_given and unmet_rule(Use(case, route, frozenset(), NOT_YET_FLOWN)):
            yield Setting(route, read_yaml(path).place(route), key, dispersed=False), value


def warn_of_inertia(case: Case, place: Place) -> None:
    least, middle, most = np.linalg.eigvalsh(case.spacecraft.inertia)
    if most > 1.01 * (least + middle):
        moments = f"{most:.4g} kg m² is above the sum of the other two, {least + middle:.4g}"
        warn(f"no body has this inertia: the principal moment of {moments}. Look for a misprint", place)
