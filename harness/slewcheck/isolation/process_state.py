"""Puts back what a user's code may change for the whole process. The rest ends with the worker's fork."""

import ctypes
import os
import pickle
import random
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from slewcheck.isolation.opened import made_in_this_run
from slewcheck.notes import Notes, note

touched = False
"""Whether a user's code has run in this process."""


@contextmanager
def restored() -> Iterator[None]:
    """The floating-point environment, numpy's handling of errors, the warnings' filters, the folder and os.environ.

    The block is one run. If it draws from the global generators, that is noted.
    """
    global touched
    touched = True
    made_in_this_run.clear()
    generators = _generators()
    folder, variables, floating_point = Path.cwd(), dict(os.environ), ctypes.create_string_buffer(256)
    if library := _maths_library():
        library.fegetenv(floating_point)
    try:
        with np.errstate(**np.geterr()), warnings.catch_warnings():
            yield
    finally:
        if library:
            library.fesetenv(floating_point)
        note(Notes(drew_numbers=_generators() != generators))
        os.chdir(folder)
        if dict(os.environ) != variables:
            os.environ.clear()
            os.environ.update(variables)


def seed_global_generators(seed: int) -> None:
    """So that code which draws from `random` or `numpy.random` follows the run's seed, and not the run before."""
    random.seed(seed)
    np.random.seed([seed % 2**32, seed // 2**32 % 2**32])


def _generators() -> tuple[Any, bytes]:
    return random.getstate(), pickle.dumps(np.random.get_state(legacy=False))


@cache
def _maths_library() -> Any:
    for name in ("libm.so.6", None, "ucrtbase"):
        with suppress(OSError, TypeError):
            if hasattr(library := ctypes.CDLL(name), "fesetenv"):
                return library
    return None
