"""Software-in-the-loop verification of spacecraft attitude control. docs/python.md describes these names."""

from importlib import import_module
from typing import Any

# Imported on first use, so that the command line and pytest's start stay quick.
_HOMES = {
    **dict.fromkeys(("build_case", "check", "disturbance", "given", "load_case", "readings", "signal", "vary"), "api"),
    **dict.fromkeys(("InputError", "RunError"), "errors"),
    "linearise": "analysis.systems",
    "margins": "analysis.margins",
    "simulate": "simulation.streaming",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'slewcheck' has no attribute '{name}'")
    return getattr(import_module(f"slewcheck.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
