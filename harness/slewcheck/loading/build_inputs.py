"""The files that a project's own build may read, and those of them that its library is made of."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from slewcheck.files.builds import Build
from slewcheck.loading.includes import included_names
from slewcheck.loading.sources import C_SUFFIXES, HEADER_SUFFIXES, Source

_CODE_SUFFIXES = (*C_SUFFIXES, *HEADER_SUFFIXES, ".hxx", ".inc", ".def")
_INPUT_SUFFIXES = (*_CODE_SUFFIXES, ".in", ".mk", ".cmake")
_BUILD_FILES = ("Makefile", "makefile", "GNUmakefile", "CMakeLists.txt", "meson.build", "SConstruct")
_NOT_SEARCHED = ("CMakeFiles", "node_modules", "__pycache__")
_MARKS_OF_OUTPUT = {"pyvenv.cfg", "CMakeCache.txt", "build.ninja", "conda-meta"}
_is_output = re.compile(r".*(\.(o|d|a|so[.\d]*|dylib|dll|gcno|gcda|log)|~)").fullmatch


def inputs_of(source: Source, build: Build) -> list[Path]:
    likely = filter(is_code_or_build_file, _files_in(build.root))
    return [*source.paths, *_scripts(build), *_named(build), *_in_folders(build), *likely]


def is_code_or_build_file(file: Path) -> bool:
    return file.name.endswith(_INPUT_SUFFIXES) or file.name in _BUILD_FILES


def made_of(build: Build, image: bytes, files: Iterable[Path]) -> set[Path]:
    """Gives those of the files that `sources` names, or without it the library, and the headers that they include."""
    files, folders = set(files), _folders(build)
    code = {file for file in files if file.name.endswith(_CODE_SUFFIXES)}
    found = [*_named(build), *(file for file in code if any(map(file.is_relative_to, folders)))]
    unlisted = [file for file in files if not file.exists()] if found else files  # no pattern matches a deleted file
    found += [file for file in unlisted if any(b"%c%s\0" % (lead, os.fsencode(file.name)) in image for lead in b"/\0")]
    code.difference_update(found)
    for file in found:  # which grows
        names = {Path(name).name for name in included_names(file)} if file.name.endswith(_CODE_SUFFIXES) else set()
        found += (headers := {header for header in code if header.name in names})
        code -= headers
    return {*found, *filter(_is_script, _scripts(build))}


def _scripts(build: Build) -> list[Path]:
    words = (build.root / word for command in build.commands for word in command if "/" in word or "." in word)
    return [path.resolve() for path in words if os.path.isfile(path) and ".so" not in path.suffixes]  # noqa: PTH113


def _is_script(file: Path) -> bool:
    with suppress(OSError), file.open("rb") as content:
        return file.suffix in (".sh", ".py") or content.read(2) == b"#!"
    return False


def _named(build: Build) -> list[Path]:
    return [file for pattern in build.sources for file in build.matches(pattern) if file.is_file()]


def _folders(build: Build) -> list[Path]:
    return [folder for pattern in build.sources for folder in build.matches(pattern) if folder.is_dir()]


def _in_folders(build: Build) -> Iterator[Path]:
    """A folder that holds the project also holds its plan and its documents, so only the code in it counts."""
    for folder in _folders(build):
        for file in _files_in(folder):
            if is_code_or_build_file(file) or not (build.root.is_relative_to(folder) or _is_output(file.name)):
                yield file


def _files_in(root: Path) -> Iterator[Path]:
    for folder, folders, names in os.walk(root):
        is_output = _MARKS_OF_OUTPUT.intersection([*names, *folders]) and Path(folder) != root
        if is_output and "CMakeLists.txt" not in names:
            folders.clear()
            continue
        folders[:] = [name for name in folders if name[0] != "." and name not in _NOT_SEARCHED]
        if Path(folder) == root and "reports" in folders:
            folders.remove("reports")
        yield from (Path(folder, name) for name in names if name[0] != ".")
