"""Builds C and C++ sources into a shared library, again whenever anything that went into it changes."""

import hashlib
import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from slewcheck.cache import cache_folder, digest, read_sealed, sealed
from slewcheck.identity import Identity
from slewcheck.isolation.ownership import is_system
from slewcheck.loading.compilers import INCLUDE, VARIABLES, compiler, compiler_stamp, is_zig, run_compiler, words_of
from slewcheck.loading.includes import vacant_places
from slewcheck.loading.instruments import instrument_flags, is_measuring
from slewcheck.loading.own_build import own_library
from slewcheck.loading.sources import C_SUFFIXES, Source
from slewcheck.loading.uncounted import warn_of_uncounted_sources
from slewcheck.notes import warn

# With the last two, a crash keeps the frame that caused it.
_FLAGS = ("-O2", "-g", "-fPIC", "-ffp-contract=off", "-fno-optimize-sibling-calls", "-fstack-protector-strong")
_FOR_THE_LINKER = re.compile(r"-[lL].+|-Wl,.*|[^-].*\.(a|o|so[.\d]*)").fullmatch


@dataclass(frozen=True)
class _Recipe:
    home: Path  # where the compiler runs
    includes: list[Path]
    flags: list[str]  # of slewcheck.toml

    def words(self, variable: str) -> list[str]:
        return [*self.flags, *words_of(variable)]


def built_library(source: Source) -> tuple[bytes, Identity]:
    build = source.build
    image, identity = own_library(source, build) if build and build.commands else _compiled_library(source)
    if build:
        _warn_of_zero_defines(
            build.defines, [file for file in identity.files if file.suffix in (*C_SUFFIXES, ".h", ".hpp")]
        )
    if is_measuring():
        warn_of_uncounted_sources(image, identity.files, source.paths[0])
    return image, identity


def _warn_of_zero_defines(defines: tuple[str, ...], files: list[Path]) -> None:
    """`#ifdef` takes a name that is defined as 0 for one that is switched on."""
    names = [re.escape(one.removesuffix("=0")) for one in defines if one.endswith("=0")]
    text = "\n".join(file.read_text("latin-1") for file in files if file.is_file()) if names else ""
    for name in names:
        if re.search(rf"#\s*ifn?def\s+{name}\b", text) and not re.search(
            rf"#\s*(define\s+|(el)?if\s.*\b){name}\b", text
        ):
            message = (
                f"{name} is defined as 0, which #ifdef and #ifndef take as defined. To switch it off, leave it out"
            )
            warn("defined-as-zero", message, edition=2)


def _compiled_library(source: Source) -> tuple[bytes, Identity]:
    files, headers = source.c_files, source.headers
    recipe, settings = _recipe(source, [*files, *headers]), Identity.of((), VARIABLES).flags
    # The headers' names count, since a new one can come before another on the search path.
    key = (*map(str, (*files, *headers)), repr((recipe, settings)), *map(compiler_stamp, (True, False)))
    folder = cache_folder("c", digest((), *key, *_FLAGS, *instrument_flags())[:24])
    described = Identity.of(source.paths if source.build else ())
    with FileLock(folder / "lock"):
        library, stamp = folder / "controller.so", folder / "inputs.json"
        if (last := read_sealed(stamp)) and library.is_file():
            image, (image_hash, hashes, vacant) = library.read_bytes(), json.loads(last)
            identity = Identity({Path(name): own for name, own in hashes.items()}, settings)
            is_intact = image_hash == hashlib.sha256(image).hexdigest()
            if is_intact and identity.is_current() and not any(map(os.path.exists, vacant)):
                return image, identity.joined(described)
        stamp.unlink(missing_ok=True)
        before = Identity.of([*files, *headers])
        objects = [folder / f"{number}.o" for number in range(len(files))]
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            inputs = [path for read in threads.map(_compile, files, objects, [recipe] * len(files)) for path in read]
        own = {path for path in inputs if not is_system(path)}
        read, vacant = Identity.of(own), vacant_places(own, _searched(recipe))
        inputs += _link(objects, library, recipe, plain_c=all(file.suffix == ".c" for file in files))
        inputs += _files_of_flags(recipe, settings)
        identity = Identity.of([path for path in inputs if not is_system(path)], VARIABLES)
        image = library.read_bytes()
        if before.is_current() and read.is_current():  # else a source was saved while it compiled
            hashes = {str(path): own for path, own in identity.files.items()}
            stamp.write_bytes(sealed(json.dumps([hashlib.sha256(image).hexdigest(), hashes, vacant]).encode()))
        return image, identity.joined(described)


def _recipe(source: Source, files: list[Path]) -> _Recipe:
    if build := source.build:
        includes = [
            *(folder for pattern in build.include for folder in build.matches(pattern) if folder.is_dir()),
            INCLUDE,
        ]
        return _Recipe(build.root, includes, [*(f"-D{define}" for define in build.defines), *build.flags])
    return _Recipe(Path.cwd(), list(dict.fromkeys([*source.folders, *(f.parent for f in sorted(files)), INCLUDE])), [])


def _searched(recipe: _Recipe) -> set[Path]:
    """Gives the folders that are searched for headers, also those of flags and of the environment."""
    words = [*recipe.flags, *(word for name in ("CC", "CXX", "CFLAGS", "CXXFLAGS") for word in words_of(name))]
    names = re.findall(r"\0-(?:I|iquote|isystem|idirafter)\0?([^\0]+)", "\0".join(["", *words]))
    paths = (os.environ.get(name) for name in VARIABLES if name.endswith("PATH"))
    names += [name for path in paths if path for name in path.split(os.pathsep)]
    return {*recipe.includes, *((recipe.home / name).resolve() for name in names)}


def _files_of_flags(recipe: _Recipe, settings: dict[str, str]) -> list[Path]:
    """Such as @options.txt, a linker script, or a script that stands in for the compiler."""
    words = [*recipe.flags, *(word for name in settings if not name.endswith("PATH") for word in words_of(name))]
    paths = (recipe.home / part for word in words for part in re.split("[@=,]", word))
    return [path.resolve() for path in paths if os.path.isfile(path)]  # noqa: PTH113  (it never raises)


def _compile(file: Path, output: Path, recipe: _Recipe) -> list[Path]:
    """Returns every file that the compiler read."""
    plain_c, rule = file.suffix == ".c", output.with_suffix(".d")
    flags = [*_FLAGS, *(f"-I{folder}" for folder in recipe.includes)]
    flags += ["-UNDEBUG"] * is_zig(plain_c)  # it alone turns asserts off when it optimises
    flags += [flag for flag in recipe.flags if _applies(flag, plain_c)]
    flags += [*words_of("CFLAGS" if plain_c else "CXXFLAGS"), *instrument_flags()]
    run_compiler(plain_c, *flags, "-MD", "-MT", "all", "-MF", rule, "-c", file, "-o", output, folder=recipe.home)
    names = re.findall(r"(?:\\[ #]|[^\s])+", rule.read_text().removeprefix("all:").replace("\\\n", " "))
    read = [(recipe.home / re.sub(r"\\([ #])", r"\1", name).replace("$$", "$")).resolve() for name in names]
    own_headers = Path(compiler(plain_c)[0]).resolve().with_name("lib")
    return [path for path in read if not (is_zig(plain_c) and path.is_relative_to(own_headers))]


def _applies(flag: str, plain_c: bool) -> bool:
    """One list of flags serves C, C++ and the linker."""
    return ("++" in flag) != plain_c if flag.startswith("-std=") else not _FOR_THE_LINKER(flag)


def _link(objects: list[Path], library: Path, recipe: _Recipe, plain_c: bool) -> list[Path]:
    """Returns the static libraries and objects that the flags brought in."""
    flags = recipe.words("LDFLAGS")
    tracing = ["-Wl,-t"] if flags and not is_zig(plain_c) else []
    arguments: list[str | Path] = ["-shared", "-o", library, *objects, "-lm", *flags, *instrument_flags(), *tracing]
    traced = run_compiler(plain_c, *arguments, folder=recipe.home)
    names = re.findall(r"^\(?(.+?\.[ao])(?:[()].*)?$", traced, re.MULTILINE) if tracing else _archives(flags)
    return [p for p in {(recipe.home / name).resolve() for name in names} if p.is_file() and p not in objects]


def _archives(flags: list[str]) -> list[str]:
    """Where each -l may be found, for a linker that does not tell."""
    pairs = zip(flags, [*flags[1:], ""], strict=False)
    options = [(flag[:2], flag[2:] or following) for flag, following in pairs]
    folders = [value for option, value in options if option == "-L"]
    names = [value[1:] if value[:1] == ":" else f"lib{value}.a" for option, value in options if option == "-l"]
    return [f"{folder}/{name}" for folder in folders for name in names]
