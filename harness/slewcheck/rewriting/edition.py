"""Sets the edition in slewcheck.toml, and leaves the rest of the file as it is."""

import re
from pathlib import Path

from slewcheck.files.settings import FILE_NAME
from slewcheck.files.text import read_as_saved, write_in_place
from slewcheck.identity import content_hash
from slewcheck.rewriting.stored_verdicts import renew_file


def set_edition(root: Path, edition: int) -> None:
    path = root / FILE_NAME
    (text, encoding), before = read_as_saved(path) if path.exists() else ("", "utf-8"), content_hash(path)
    if named := re.search(r"""(?m)(?:^|\r)[\ufeff \t]*["']?edition["']?[ \t]*=[ \t]*(\+?\d+)""", text):
        text = f"{text[: named.start(1)]}{edition}{text[named.end(1) :]}"
    else:
        mark, ending = "\ufeff" * text.startswith("\ufeff"), re.search(r"\r*\n|\r|$", text)
        text = f"{mark}edition = {edition}{(ending and ending[0]) or chr(10)}{text.removeprefix(mark)}"
    write_in_place(path, text.encode(encoding))
    renew_file(root, FILE_NAME, before, content_hash(path))
