"""The commands that the reports suggest, written so that no name in them is read as an option."""

import shlex


def option(name: str, value: str) -> list[str]:
    """The words of an option. A value that begins with - is joined to it."""
    return [f"{name}={value}"] if value.startswith("-") else [name, value]


def scenario_command(command: str, scenario: str, options: list[str]) -> str:
    """The line for a shell. A scenario whose name begins with - comes last, after --."""
    words = [*options, "--", scenario] if scenario.startswith("-") else [scenario, *options]
    return shlex.join(["slewcheck", command, *words])
