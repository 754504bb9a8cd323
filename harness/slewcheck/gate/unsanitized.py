"""Warns of the native code that ran under --sanitize without being checked."""

from contextlib import suppress

from slewcheck.errors import Place
from slewcheck.identity import Identity
from slewcheck.loading.sanitizers import has_asan
from slewcheck.loading.sources import find_source
from slewcheck.notes import warn


def warn_of_unsanitized(specs: set[str], identities: dict[str, Identity]) -> None:
    if all(find_source(spec).kind == "python" for spec in specs):
        warn("unsanitized", "--sanitize checked nothing, since no controller of these scenarios is C or C++")
    for file in sorted({file for spec in specs & identities.keys() for file in identities[spec].files}):
        with suppress(OSError):
            if (file.suffix in (".a", ".o") or ".so" in file.suffixes) and not has_asan(file.read_bytes()):
                warn(
                    "unsanitized",
                    "--sanitize did not check this library. Build it with -fsanitize=address,undefined",
                    Place(file),
                )
