"""Hands pytest the plan's scenarios, as pytest-bdd scenarios with no glue code.

pytest does not search for them: it would skip folders such as build/, read [ and :: in a path as syntax, and collect
any test_*.py that it met.
"""

import os
from collections import OrderedDict
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest
import pytest_bdd
from pytest_bdd import parser
from pytest_bdd.feature import features as parsed_features

from slewcheck.gate import bdd_steps
from slewcheck.plan.features import Written
from slewcheck.plan.tracing import SKIP_TAG


def node_id(config: pytest.Config, path: Path) -> str:
    return Path(os.path.relpath(path, config.rootpath)).as_posix()


def items_of(session: pytest.Session, folder: Path, scenarios: list[Written]) -> list[pytest.Item]:
    top = _node(FeatureFolder, session, folder, scenarios)
    return list(session.genitems(top))


def _node(kind: Any, parent: pytest.Collector, path: Path, scenarios: list[Written]) -> Any:
    node = kind.from_parent(parent, path=path, nodeid=node_id(parent.config, path))
    node.scenarios = scenarios
    return node


class FeatureFolder(pytest.Directory):
    scenarios: list[Written]

    def collect(self) -> Iterable[pytest.Collector]:
        below: dict[Path, list[Written]] = {}
        for written in self.scenarios:
            below.setdefault(self.path / written.place.file.relative_to(self.path).parts[0], []).append(written)
        for path, scenarios in below.items():
            yield _node(FeatureFile if path == scenarios[0].place.file else FeatureFolder, self, path, scenarios)


class FeatureFile(pytest.Module):
    """Each row of an outline is a test of its own, named like its scenario and marked with its tags."""

    scenarios: list[Written]

    def _getobj(self) -> ModuleType:
        module = ModuleType(self.path.stem)
        module.__dict__.update({k: v for k, v in vars(bdd_steps).items() if not k.startswith("__")})
        module.__file__ = str(self.path)
        return module

    def collect(self) -> Iterable[pytest.Item]:
        self.session._fixturemanager.parsefactories(self)
        # pytest-bdd would parse the file itself, but it reads one encoding and drops repeated names.
        parsed_features[str(self.path)] = self._feature()
        for written in self.scenarios:
            test = pytest_bdd.scenario(str(self.path), written.name, features_base_dir="")(lambda: None)
            item = ScenarioTest.from_parent(self, name=written.name, callobj=test)
            item.written = written
            for tag in written.tags:
                if tag != SKIP_TAG:
                    self.config.addinivalue_line("markers", f"{tag}: a tag in a feature file")
                item.add_marker(tag)
            yield item

    def _feature(self) -> parser.Feature:
        name = self.scenarios[0].feature
        feature = parser.Feature(OrderedDict(), str(self.path), self.nodeid, "en", "Feature", name, set(), None, 1, "")
        for written in self.scenarios:
            line = written.place.line or 1
            template = parser.ScenarioTemplate(feature, "Scenario", written.name, line, False, written.description)
            for step in written.steps:
                template.add_step(parser.Step(step.text, step.kind, 4, step.place.line or line, step.keyword))
            feature.scenarios[written.name] = template
        return feature


class ScenarioTest(pytest.Function):
    written: Written

    def reportinfo(self) -> tuple[Any, int, str]:
        return self.path, (self.written.place.line or 1) - 1, self.name
