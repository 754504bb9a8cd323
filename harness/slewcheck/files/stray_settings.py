"""Finds settings that stand in a file which slewcheck does not read."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from slewcheck.errors import Place

_LOOKALIKE = re.compile(r"[._]?slew[-_]?check(rc|\.(toml|tml|ini|cfg|conf|ya?ml|json))?(\.txt|\.toml)?", re.IGNORECASE)
_OF_MANY_TOOLS = ("pyproject.toml", "setup.cfg", "tox.ini", "pytest.ini")
_SECTION = re.compile(r"\s*\[+([^\]]*)\]")
_OUR_SECTION = re.compile(r"^(tool[.:])?slewcheck(\.|$)", re.IGNORECASE)


def stray_settings(root: Path, keys: Collection[str], in_force: str) -> Iterator[Place]:
    """Yields each line that sets one of `keys`, unless `in_force`, the text of the right file, has that line too."""
    known = {_squeezed(line) for line in in_force.split("\n")}
    setting = re.compile(rf"""[{{\s"']*({"|".join(keys)})["']?\s*[=:.]""")
    for path, lines in _candidates(root):
        is_ours = is_all_ours = path.name not in _OF_MANY_TOOLS
        for number, line in enumerate(lines, 1):
            if section := _SECTION.match(line):
                name, count = _OUR_SECTION.subn("", section[1].strip())
                is_ours, line = (bool(count) or is_all_ours), f"[{name}]"
                sets = name.partition(".")[0] in keys
            else:  # an indented key of YAML belongs to something else, such as a CI job
                sets = bool(setting.match(line)) and not (path.suffix in (".yml", ".yaml") and line[0].isspace())
            if is_ours and sets and _squeezed(line) not in known:
                yield Place(path, number)


def _candidates(root: Path) -> Iterator[tuple[Path, list[str]]]:
    with suppress(OSError):
        for path in sorted(root.iterdir()):
            if (path.name in _OF_MANY_TOOLS or _LOOKALIKE.fullmatch(path.name)) and path.is_file():
                with suppress(OSError):
                    yield path, path.read_text("utf-8-sig", "replace").split("\n")


def _squeezed(line: str) -> str:
    return "".join(line.partition("#")[0].split())
