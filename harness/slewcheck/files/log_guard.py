"""Keeps GitHub Actions from obeying a user's text. It is quick to import, since every command uses it."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

# The runner obeys a line that begins with :: after any blanks, and the older ##[ anywhere in a line.
_COMMAND = re.compile(r"(?<![^\r\n])[^\S\r\n]*:(?=:)|##(?=\[)")


def is_on_github() -> bool:
    return os.environ.get("GITHUB_ACTIONS") == "true"


def for_log(text: str) -> str:
    """Under GitHub Actions, a space is put into whatever would be read as a workflow command."""
    return _COMMAND.sub(r"\g<0> ", text) if is_on_github() else text


class _Guarded:
    """A stream through which no workflow command passes, even if it is written in pieces."""

    def __init__(self, stream: TextIO) -> None:
        self.unguarded, self._line = stream, ""

    def write(self, text: str) -> int:
        whole = for_log(self._line + text)
        self.unguarded.write(whole[len(self._line) :])
        self._line = whole.rpartition("\n")[2]
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.unguarded, name)


@contextmanager
def guarding_the_log() -> Iterator[None]:
    """Under GitHub Actions, all that is printed in the block goes through `for_log`."""
    if not is_on_github():
        yield
        return
    with redirect_stdout(cast(TextIO, _Guarded(sys.stdout))), redirect_stderr(cast(TextIO, _Guarded(sys.stderr))):
        yield


def print_command(line: str) -> None:
    """Prints one of slewcheck's own workflow commands, which is to be obeyed."""
    print(line, file=getattr(sys.stdout, "unguarded", sys.stdout))
