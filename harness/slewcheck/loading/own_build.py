"""Runs a project's own build, and checks that the library it leaves is the one that was asked for."""

import json
import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from slewcheck.cache import cache_folder, digest, read_sealed, sealed
from slewcheck.errors import RunError, ending_of
from slewcheck.files.builds import Build
from slewcheck.identity import ABSENT, Identity, content_hash
from slewcheck.isolation.ownership import is_system
from slewcheck.loading.build_inputs import inputs_of, made_of
from slewcheck.loading.compilers import INCLUDE, VARIABLES, compiler, compiler_stamp, from_first_error, is_zig
from slewcheck.loading.instruments import INVOCATION, instrument_flags, is_measuring, is_sanitizing, variant
from slewcheck.loading.sanitizers import has_asan, is_sanitized
from slewcheck.loading.sources import Source

_COMPILE_ERROR = re.compile(
    r"^(?:In file included from (.+?):\d+.*\n(?: +from (.+?):\d+.*\n)*(?:.*: In .*\n)?)?"
    r"(.+?):\d+(?::\d+)?: (?:fatal )?error: ",
    re.MULTILINE,
)
_HOW_TO_DEPEND = (
    "Make the library depend on it, or list what it is made of in sources. If the change has no bearing on it, "
    "delete the library"
)
_HOW_TO_PASS_FLAGS = (
    "Let it use $CFLAGS, $CXXFLAGS and $LDFLAGS, or write {flags} in its command. CMake reads them only in a new "
    'folder: configure in build too, and write "build/{variant}" for the folder there and in library'
)


def own_library(source: Source, build: Build) -> tuple[bytes, Identity]:
    """The build runs once for each command of slewcheck, since only it knows all that it reads."""
    library = Path(os.path.normpath(build.root / build.library.replace("{variant}", variant())))
    folder, invocation = cache_folder("builds", digest((), str(build.root))[:24]), os.environ.get(INVOCATION)
    stamp = folder / f"{digest((), source.member, str(library))[:24]}.json"
    with FileLock(folder / "lock"):
        last: dict[str, Any] = json.loads(read_sealed(stamp) or b"{}")
        if invocation and last.get("invocation") == invocation:
            files = {Path(name): own for name, own in last["files"].items()}
            if (identity := Identity(files, Identity.of((), VARIABLES).flags)).is_current():
                return library.read_bytes(), identity
        inputs = {str(file): content_hash(file) for file in inputs_of(source, build)}
        settings = repr((Identity.of((), VARIABLES).flags, variant(), compiler_stamp(True), compiler_stamp(False)))
        state = {"inputs": inputs, "settings": settings, "library": content_hash(library)}
        afresh = any(last.get(key) != value for key, value in state.items())
        image = _current_image(build, library, inputs, last, _time_of(stamp), afresh)
        _refuse_other_variant(build, image)
        identity = Identity.of([library, *inputs_of(source, build)], VARIABLES)
        hashes = {str(file): own for file, own in identity.files.items()}
        state |= {"library": content_hash(library), "invocation": invocation or "", "files": hashes}
        stamp.write_bytes(sealed(json.dumps(state).encode()))
        return image, identity


def _current_image(
    build: Build, library: Path, inputs: dict[str, str], last: dict[str, Any], last_time: int, afresh: bool
) -> bytes:
    """Builds, and builds again if timestamps may have hidden a change. `last` is the record of the last good build."""
    made_at, is_on_record = _time_of(library), last.get("library") == content_hash(library)
    changed, built_at = _differing(inputs, last.get("inputs", {})), max(made_at, last_time)
    unproven = changed if is_on_record or not made_at else list(map(Path, inputs))
    is_hidden = any(0 < _time_of(file) <= built_at for file in unproven)
    output = _build(build, library, afresh)
    if is_hidden or (changed and _time_of(library) == made_at):
        with _seeming_new(map(Path, inputs)):
            output = _build(build, library, afresh)
    image = library.read_bytes()
    failure = _swallowed_error(build, image, inputs, output)
    if _time_of(library) == made_at:
        if is_on_record:  # what the last build generated was no change
            changed = [file for file in changed if last["files"].get(str(file), ABSENT) != content_hash(file)]
        else:  # something else has built it, and only the timestamps tell from what
            changed = [file for file in changed if _time_of(file) > made_at]
        if stale := sorted(made_of(build, image, [*map(Path, inputs), *changed]).intersection(changed)):
            raise RunError(
                f"{build.places['build']}: {os.path.relpath(stale[0], build.root)} has changed, and the build left "
                f"{build.library} as it was. {failure or _HOW_TO_DEPEND}"
            )
    if failure:
        raise RunError(f"{build.places['build']}: {build.library} is stale. {failure}")
    return image


def _differing(now: dict[str, str], before: dict[str, str]) -> list[Path]:
    return [Path(name) for name in now | before if now.get(name) != before.get(name)]


def _time_of(file: Path) -> int:
    return file.stat().st_mtime_ns if file.exists() else 0


@contextmanager
def _seeming_new(files: Iterable[Path]) -> Iterator[None]:
    """Gives the files the present time within the block, so that any build that goes by timestamps reads them."""
    times = {}
    try:
        for file in {file.resolve() for file in files}:
            with suppress(OSError):
                if not is_system(file):
                    before = file.stat()
                    os.utime(file)
                    times[file] = before, _time_of(file)
        yield
    finally:
        for file, (before, given) in times.items():
            with suppress(OSError):
                if _time_of(file) == given:  # else it has been saved since
                    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


def _build(build: Build, library: Path, afresh: bool) -> str:
    """Returns what the commands printed, without its colours."""
    output = "".join(_run(command, build, afresh) for command in build.commands)
    if not library.is_file():
        raise RunError(f"{build.places['library']}: the build did not make {library}")
    return re.sub(r"\x1b\[[\d;]*[mK]", "", output)


def _swallowed_error(build: Build, image: bytes, inputs: Iterable[str], output: str) -> str:
    """A script that goes on after a compiler's error links or copies what an earlier build has left."""
    errors = list(_COMPILE_ERROR.finditer(output))
    names = {file.name for file in made_of(build, image, map(Path, inputs))} if errors else set()
    for error in errors:
        if Path(source := error[2] or error[1] or error[3]).name in names:
            said = from_first_error(output[error.start() :])
            return f"It ended with status 0, though {source} does not compile:\n{said}"
    return ""


def _run(command: tuple[str, ...], build: Build, afresh: bool) -> str:
    """Returns what it printed."""
    flags = instrument_flags()
    words = [
        word.replace("{variant}", variant()).replace("{flags}", " ".join(flags))
        for written in command
        for word in (flags if written == "{flags}" else [written])
    ]
    variables = dict(os.environ, SLEWCHECK_INCLUDE=str(INCLUDE))
    for name in ("CFLAGS", "CXXFLAGS", "LDFLAGS") if flags else ():
        variables[name] = " ".join([variables.get(name, ""), *flags]).strip()
    for name, plain_c in (("CC", True), ("CXX", False)):
        if is_zig(plain_c):
            variables[name] = shlex.join(compiler(plain_c))
    if afresh:  # make sees no change of flags, nor of a header that its rules leave out
        variables["MAKEFLAGS"] = f"{variables.get('MAKEFLAGS', '')} -B".strip()
    what = f'{build.places["build"]}: "{shlex.join(words)}"'
    try:
        done = subprocess.run(
            words,
            cwd=build.root,
            env=variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
    except OSError as error:
        raise RunError(f"{what} cannot be run: {error.strerror}") from None
    output = done.stdout.decode(errors="replace")
    if done.returncode:
        ending = f"failed with status {done.returncode}" if done.returncode > 0 else ending_of(done.returncode)
        raise RunError(f"{what} {ending}:\n{from_first_error(output)}")
    return output


def _refuse_other_variant(build: Build, image: bytes) -> None:
    place = build.places["build"]
    if is_sanitizing() and not is_sanitized(image):
        raise RunError(f"{place}: the build ignored the flags of --sanitize. {_HOW_TO_PASS_FLAGS}")
    if is_measuring() and b".gcda\0" not in image:
        raise RunError(f"{place}: the build ignored the flags of --coverage. {_HOW_TO_PASS_FLAGS}")
    if has_asan(image) and not is_sanitizing() and "asan" not in os.environ.get("LD_PRELOAD", ""):
        raise RunError(f"{place}: the build used ASan, which needs --sanitize. {_HOW_TO_PASS_FLAGS}")
