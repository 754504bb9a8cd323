"""Tells a team's own files from those of the system, of installed libraries and of slewcheck."""

import csv
import os
import site
import sysconfig
from functools import cache, lru_cache
from pathlib import Path

from slewcheck.cache import cache_folder, own_folders

_SYSTEM = (
    *("/proc", "/sys", "/dev", "/etc", "/lib", "/lib64", "/bin"),
    *("/usr/lib", "/usr/lib64", "/usr/bin", "/usr/include", "/usr/share", "/System", "/Library/Developer"),
)


@lru_cache(maxsize=4096)
def is_own(file: str) -> bool:
    """Of an absolute path. A package that pip installed from a folder, a wheel file or git is the team's own."""
    real = os.path.realpath(file) + os.sep
    if real.startswith(_parcels()):
        return True
    return not real.startswith(_foreign_folders()) or real.startswith(_installed_from_source())


def is_system(file: Path) -> bool:
    return any(map(file.is_relative_to, _SYSTEM))


def _parcels() -> str:
    return f"{cache_folder() / 'parcels'}{os.sep}"


@cache
def _site_folders() -> list[str]:
    return [*site.getsitepackages(), site.getusersitepackages(), *map(sysconfig.get_path, ("purelib", "platlib"))]


def _standard_library() -> list[Path]:
    folder = Path(sysconfig.get_path("stdlib"))
    return [folder, folder.with_name(f"python{sysconfig.get_config_var('py_version_nodot')}.zip")]


@cache
def _foreign_folders() -> tuple[str, ...]:
    folders: list[str | Path] = [
        *_SYSTEM,
        *_site_folders(),
        *_standard_library(),
        *own_folders(),
        cache_folder(),
    ]
    return tuple(os.path.realpath(folder) + os.sep for folder in folders)


@cache
def _installed_from_source() -> tuple[str, ...]:
    tops = set()
    for folder in set(_site_folders()):
        for origin in Path(folder).glob("*.dist-info/direct_url.json"):
            # conda marks every package in this way.
            if not origin.parent.name.startswith("slewcheck-") and _text(origin, "INSTALLER").strip() in ("pip", "uv"):
                names = (row[0].split("/")[0] for row in csv.reader(_text(origin, "RECORD").splitlines()) if row)
                tops |= {os.path.realpath(Path(folder, name)) + os.sep for name in names if name[:1] not in "._"}
    return tuple(tops)


def _text(beside: Path, name: str) -> str:
    path = beside.with_name(name)
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
