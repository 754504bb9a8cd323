"""The one place where bytes become text, and where files are replaced whole."""

import codecs
import hashlib
import os
import re
import stat
import unicodedata
import uuid
from collections.abc import Iterable
from pathlib import Path

from slewcheck.errors import InputError, Place

MAX_BYTES = 2_000_000

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            too_big = path.stat().st_size > limit
            data = b"" if too_big else file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Place(path)) from None
    if too_big or len(data) > limit:
        raise InputError(f"is larger than the limit of {limit / 1e6:g} MB", Place(path))
    return data


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    """UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends."""
    text = re.sub(r"\r+\n|\r", "\n", read_as_saved(path, limit)[0])
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a")
    if control := re.search(r"[\x00-\x08\x0b\x0e-\x1f\x7f]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"has the control character {control[0]!r}. Is it a text file?", Place(path, line))
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u202f", " ")


def read_as_saved(path: Path, limit: int = MAX_BYTES) -> tuple[str, str]:
    """Gives the text with its byte-order mark and its line ends, and the encoding that makes the same bytes of it."""
    data = read_bytes(path, limit)
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:64]:
        encodings = ["utf-16-le" if data[1:64:2].count(0) > data[:64:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
            break
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
    else:
        raise InputError("is not text in a known encoding. Save it as UTF-8.", Place(path, line))
    # Western text has no run of accented letters. Another code page, or damaged UTF-8, would read as one.
    if encoding == "cp1252" and (garbled := re.search(r"[^\x00-\x7f]{4}|[ÂÃ][\xa0-\xbf]", text)):
        line = text.count("\n", 0, garbled.start()) + 1
        raise InputError("is in a code page that cannot be told from others. Save it as UTF-8.", Place(path, line))
    return text, encoding


def printable(text: str) -> str:
    """With ? for each control character, which XML forbids and terminals obey. Tabs and line ends stay."""
    return re.sub(r"\r(?!\n)|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "?", text)


def file_stem(title: str) -> str:
    """A name for a title's files, of at most 100 characters. File systems count bytes, and allow 255."""
    stem = re.sub(r"\W+", "-", title.lower()).strip("-")[-100:] or "run"
    if len(encoded := stem.encode()) <= 240:
        return stem
    return f"{hashlib.sha256(title.encode(errors='replace')).hexdigest()[:8]}-{encoded[-200:].decode(errors='ignore')}"


def write_whole(path: Path, content: str | bytes | Iterable[str], mode: int | None = None) -> None:
    """Replace a file in one go, so that an interrupted run leaves no half of it. The content may come in pieces."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name[:50]}.{uuid.uuid4().hex[:12]}.draft")  # within 255 bytes, in any script
    try:
        with draft.open("wb") as file:
            for piece in [content] if isinstance(content, str | bytes) else content:
                file.write(piece.encode(errors="replace") if isinstance(piece, str) else piece)
            if mode is not None:
                draft.chmod(stat.S_IMODE(mode))
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_in_place(path: Path, content: bytes) -> None:
    """Replace a user's file in one go, through any link to it and with the permissions that it had."""
    real = Path(os.path.realpath(path))
    write_whole(real, content, mode=real.stat().st_mode if real.exists() else None)


def files_under(folder: Path, *suffixes: str) -> list[Path]:
    """In a fixed order, and without the hidden files that editors leave."""
    found = (path for path in folder.rglob("*") if path.suffix.lower() in suffixes and not path.is_dir())
    return sorted(p for p in found if not any(part.startswith(".") for part in p.relative_to(folder).parts))
