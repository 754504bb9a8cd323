"""Runs a selection of a plan through pytest-bdd, shielded from the user's own pytest settings."""

import os
from unittest import mock

import pytest

from slewcheck.gate.session import Session


class _Shield:
    interrupted = False

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        session.config.args = []  # nothing to search

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.interrupted = excinfo.type is KeyboardInterrupt


def run_session(session: Session) -> None:
    """If pytest breaks off, the scenarios that are left have no outcome, which makes them errors."""
    shield = _Shield()
    if not session.selection.scenarios:
        return
    arguments = ["--disable-plugin-autoload", "-p", "pytest_bdd.plugin", "--noconftest", "--assert=plain", "-s"]
    arguments += [
        f"-pno:{name}" for name in ("terminal", "cacheprovider", "debugging", "faulthandler", "unraisableexception")
    ]
    arguments += ["-c", os.devnull, "--rootdir", os.curdir]
    with mock.patch.dict(os.environ, PYTEST_ADDOPTS="", PYTEST_PLUGINS=""):
        pytest.main(arguments, plugins=[session, shield])
    if shield.interrupted:
        raise KeyboardInterrupt
