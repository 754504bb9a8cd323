"""Reads a controller's spec, such as `geometric` or `my_file.py:MyController`, without running any of it."""

import os
import re
import shlex
import shutil
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Literal

from slewcheck.errors import suggestion
from slewcheck.files.text import files_under
from slewcheck_sut import controllers

BUILT_IN_FOLDER = Path(controllers.__file__).parent.resolve()
C_SUFFIXES = (".c", ".cc", ".cpp", ".cxx")
HEADER_SUFFIXES = (".h", ".hh", ".hpp")


@dataclass(frozen=True)
class Source:
    kind: Literal["python", "c", "library", "fmu", "executable"]
    paths: tuple[Path, ...]
    member: str = ""  # a Python controller's class
    command: tuple[str, ...] = ()

    def __str__(self) -> str:
        if self.kind == "executable":
            return f"exec:{shlex.join(self.command)}"
        return ",".join(map(str, self.paths)) + (f":{self.member}" if self.member else "")

    @property
    def folders(self) -> list[Path]:
        return list(dict.fromkeys(path if path.is_dir() else path.parent for path in self.paths))

    @property
    def c_files(self) -> list[Path]:
        return [file for path in self.paths for file in (files_under(path, *C_SUFFIXES) if path.is_dir() else [path])]

    @property
    def headers(self) -> list[Path]:
        """Those in its folders, or beside its sources. Their folders are searched for what the sources include."""
        found = (files_under(p, *HEADER_SUFFIXES) if p.is_dir() else beside(p, *HEADER_SUFFIXES) for p in self.paths)
        return sorted({header for headers in found for header in headers})

    @property
    def is_reference(self) -> bool:
        """Whether it is one of the built-in Python controllers, which keep no state outside their instance."""
        return self.kind == "python" and self.paths[0].parent == BUILT_IN_FOLDER


def mapping_of(fmu: Path) -> Path:
    return fmu.with_name(f"{fmu.name}.yaml")


def is_reference(spec: str) -> bool:
    return spec in controllers.BUILT_IN and _built_in(spec).is_reference


def resolve(spec: str, root: Path) -> str:
    """The spec with its paths made absolute, so that it means the same in any process."""
    return spec if spec in controllers.BUILT_IN else str(find_source(spec, root))


def find_source(spec: str, root: Path = Path()) -> Source:
    if spec in controllers.BUILT_IN:
        return _built_in(spec)
    if spec.startswith("exec:"):
        return _executable(shlex.split(spec.removeprefix("exec:"), posix=os.name != "nt"), root)
    if match := re.fullmatch(r"(.+\.py)(?::(\w+))?", spec):
        if not match[2]:
            raise ValueError(f'name the class too, as in "{spec}:MyController"')
        return Source("python", (_existing(root / match[1]),), match[2])
    if re.search(r"\.(so(\.\d+)*|dylib|dll)$", spec):
        return Source("library", (_existing(root / spec),))
    if spec.endswith(".fmu"):
        return Source("fmu", (_existing(root / spec),))
    parts = [root / spec] if (root / spec).exists() else [root / part.strip() for part in spec.split(",")]
    if spec and all(part.suffix in C_SUFFIXES or part.is_dir() for part in parts):
        if not (source := Source("c", tuple(map(_existing, parts)))).c_files:
            raise ValueError(f'"{spec}" holds no C or C++ source')
        return source
    hint = suggestion(spec, controllers.BUILT_IN) or f" Built in: {', '.join(controllers.BUILT_IN)}."
    forms = "my_file.py:MyController, law.c, a folder of C sources, law.so, law.fmu or exec:COMMAND"
    raise ValueError(f'"{spec}" is neither a built-in controller nor like {forms}.{hint}')


@lru_cache
def _built_in(name: str) -> Source:
    return find_source(controllers.BUILT_IN[name], BUILT_IN_FOLDER)


def _executable(words: list[str], root: Path) -> Source:
    """A word that names a file of the project becomes its absolute path. No shell is involved."""
    files = {word: (root / word).absolute() for word in words if len(word) < 250 and (root / word).is_file()}
    command = tuple(str(files.get(word, word)) for word in words)
    if not command or not shutil.which(command[0]):
        raise ValueError(f'"{" ".join(words[:1])}" is not a program that can be run')
    return Source("executable", tuple(files.values()), command=command)


def beside(path: Path, *suffixes: str) -> list[Path]:
    return sorted(other for other in path.parent.iterdir() if other.suffix in suffixes and other.is_file())


def _existing(path: Path) -> Path:
    if not path.exists():
        raise ValueError(f"there is no controller file {path}")
    return path.resolve()
