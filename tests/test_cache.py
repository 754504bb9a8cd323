import os
import subprocess
import sys

import numba
import pytest

from slewcheck import cache, cache_bound
from slewcheck.cache import cache_folder
from slewcheck.loading.c_build import built_library
from slewcheck.loading.compiling import keyed_cache
from slewcheck.loading.sources import find_source

DAMAGE = {
    "emptied": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "zeroed within": lambda data: data[: len(data) // 2] + bytes(64) + data[len(data) // 2 + 64 :],
    "other JSON": lambda data: b"{}",
}


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("SLEWCHECK_CACHE", str(tmp_path / "cache"))
    return cache_folder()


def old_entry(root, number):
    (entry := root / f"c/{number:024x}").mkdir(parents=True)
    with (entry / "data").open("wb") as file:
        file.truncate(cache_bound.LIMIT * 2 // 5)  # sparse
    os.utime(entry, (number, number))
    return entry


def test_a_run_removes_the_entries_used_longest_ago_and_nothing_else(root):
    entries = [old_entry(root, number) for number in range(4)]
    (root / "c/mine").mkdir()
    os.utime(root / "c/mine", (0, 0))
    cache_folder("c", entries[0].name)
    assert [entry.exists() for entry in entries] == [True, False, False, True]
    assert (root / "c/mine").exists()


def test_an_entry_stays_while_another_process_that_uses_it_lives(root):
    used, unused = old_entry(root, 1), old_entry(root, 2)
    code = f"from slewcheck.cache import cache_folder; print(cache_folder('c', '{used.name}'), flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        cache_bound.prune(root, 0)
        assert (used.exists(), unused.exists()) == (True, False)
        other.kill()
    cache_bound.prune(root, 0)
    assert not used.exists()


def test_a_cache_that_cannot_be_written_is_copied_from(tmp_path, monkeypatch):
    (entry := tmp_path / "image/c" / ("a" * 24)).mkdir(parents=True)
    (entry / "data").write_text("built")
    monkeypatch.setenv("SLEWCHECK_CACHE", str(tmp_path / "image"))
    monkeypatch.setattr(cache.tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(os, "access", lambda path, mode: not path.is_relative_to(tmp_path / "image"))  # for root too
    copy = cache_folder("c", entry.name)
    assert (copy != entry, (copy / "data").read_text()) == (True, "built")
    assert list(cache.cache_environment().values()) == [str(copy.parents[1])]


@pytest.mark.parametrize("name", ["controller.so", "inputs.json"])
def test_a_damaged_build_is_made_again(root, tmp_path, name):
    (tmp_path / "law.c").write_text("double gain(void) { return 2; }\n")
    source = find_source("law.c", tmp_path)
    expected = built_library(source)
    (file,) = root.glob(f"c/*/{name}")
    for damage in DAMAGE.values():
        file.write_bytes(damage(file.read_bytes()))
        assert built_library(source) == expected


def doubled(x):
    return 2 * x


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_damaged_compiled_code_is_compiled_again_once(root, suffix):
    def hits():
        with keyed_cache():
            function = numba.njit(cache=True)(doubled)
        assert function(21) == 42
        return sum(function.stats.cache_hits.values())

    hits()
    (file,) = root.rglob(f"*.{suffix}")
    for damage in DAMAGE.values():
        file.write_bytes(damage(file.read_bytes()))
        assert (hits(), hits()) == (0, 1)
