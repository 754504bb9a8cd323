"""Builds C and C++ sources into a shared library, again whenever anything that went into it changes."""

import json
import os
import re
import shlex
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

import slewcheck_sut
from slewcheck.cache import cache_folder, digest
from slewcheck.errors import RunError
from slewcheck.identity import Identity
from slewcheck.isolation.ownership import is_system
from slewcheck.loading.sources import Source

INCLUDE = Path(slewcheck_sut.__file__).with_name("include")
_SETTINGS = ("CC", "CXX", "CFLAGS", "CXXFLAGS", "LDFLAGS", "CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH")


def built_library(source: Source) -> tuple[bytes, Identity]:
    files, headers = source.c_files, source.headers
    settings = Identity.of((), _SETTINGS).flags
    # The headers' names count, since a new one can come before another on the search path.
    key = (*map(str, (*files, *headers, Path.cwd())), repr(settings), *map(_compiler_stamp, (True, False)))
    folder = cache_folder("c", digest((), *key)[:24])
    with FileLock(folder / "lock"):
        library, stamp = folder / "controller.so", folder / "identity.json"
        with suppress(OSError, ValueError):
            identity = Identity({Path(name): own for name, own in json.loads(stamp.read_text()).items()}, settings)
            if identity.is_current():
                return library.read_bytes(), identity
        stamp.unlink(missing_ok=True)
        before = Identity.of([*files, *headers])
        includes = dict.fromkeys([*source.folders, *(file.parent for file in sorted([*files, *headers])), INCLUDE])
        objects = [folder / f"{number}.o" for number in range(len(files))]
        inputs = [path for pair in zip(files, objects, strict=True) for path in _compile(*pair, list(includes))]
        inputs += _link(objects, library, plain_c=all(file.suffix == ".c" for file in files))
        identity = Identity.of(
            [path for path in (*inputs, *_files_of_flags(settings)) if not is_system(path)], _SETTINGS
        )
        if before.is_current():  # else a source was saved while it compiled
            stamp.write_text(json.dumps({str(path): own for path, own in identity.files.items()}))
        return library.read_bytes(), identity


def _compiler_stamp(plain_c: bool) -> str:
    found = shutil.which(_compiler(plain_c)[0])
    return f"{os.path.realpath(found)} {Path(found).stat().st_mtime_ns}" if found else ""


def _files_of_flags(settings: dict[str, str]) -> list[Path]:
    """Such as @options.txt, a linker script, or a script that stands in for the compiler."""
    words = (part for value in settings.values() for word in shlex.split(value) for part in re.split("[@=,]", word))
    return [Path(word).resolve() for word in words if os.path.isfile(word)]  # noqa: PTH113  (it never raises)


def _compile(file: Path, output: Path, includes: list[Path]) -> list[Path]:
    """Returns every file that the compiler read."""
    plain_c, rule = file.suffix == ".c", output.with_suffix(".d")
    flags = ["-O2", "-g", "-fPIC", "-ffp-contract=off", *(f"-I{folder}" for folder in includes)]
    flags += shlex.split(os.environ.get("CFLAGS" if plain_c else "CXXFLAGS", ""))
    _run(plain_c, *flags, "-MD", "-MT", "all", "-MF", rule, "-c", file, "-o", output)
    names = re.findall(r"(?:\\[ #]|[^\s])+", rule.read_text().removeprefix("all:").replace("\\\n", " "))
    return [Path(re.sub(r"\\([ #])", r"\1", name).replace("$$", "$")).resolve() for name in names]


def _link(objects: list[Path], library: Path, plain_c: bool) -> list[Path]:
    """Returns the static libraries and objects that $LDFLAGS brought in."""
    flags = shlex.split(os.environ.get("LDFLAGS", ""))
    traced = _run(plain_c, "-shared", "-o", library, *objects, "-lm", *flags, *(["-Wl,-t"] if flags else []))
    named = {Path(name).resolve() for name in re.findall(r"^\(?(.+?\.[ao])(?:[()].*)?$", traced, re.MULTILINE)}
    return [p for p in named if p.is_file() and p not in objects]


def _compiler(plain_c: bool) -> list[str]:
    return shlex.split(os.environ.get("CC" if plain_c else "CXX", "")) or ["cc" if plain_c else "c++"]


def _run(plain_c: bool, *arguments: str | Path) -> str:
    compiler, variable = _compiler(plain_c), "CC" if plain_c else "CXX"
    if not shutil.which(compiler[0]):
        raise RunError(f'there is no compiler "{compiler[0]}". Install gcc or clang, or name one in ${variable}')
    done = subprocess.run([*compiler, *arguments], capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        raise RunError(f"it does not compile:\n{done.stderr.strip()[:3000]}")
    return done.stdout
