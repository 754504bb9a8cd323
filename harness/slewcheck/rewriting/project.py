"""Rewrites a whole project. Each file is replaced in one go, and old and new wording match, so it can stop anywhere."""

from dataclasses import dataclass
from pathlib import Path

from slewcheck.errors import Faults, InputError, Place
from slewcheck.extensions import use_extensions
from slewcheck.files.folders import FEATURES, REQUIREMENTS, plan_files
from slewcheck.files.text import read_as_saved, write_in_place
from slewcheck.notes import taking_notes
from slewcheck.plan.project import require_project
from slewcheck.reports.figures import counted
from slewcheck.rewriting.feature_files import rewritten_feature
from slewcheck.rewriting.requirement_files import rewritten_requirements
from slewcheck.rewriting.sentences import Change, Leftover
from slewcheck.rewriting.stored_verdicts import renew_fingerprints


@dataclass(frozen=True)
class Outcome:
    changed: list[Change]
    left: list[Leftover]

    def report(self) -> str:
        lines = [f"{one.place}:\n  - {one.before}\n  + {one.after}" for one in self.changed]
        lines += [f"{one.place}: {one.text}\n  {one.reason}" for one in self.left]
        rest = f"{counted(len(self.left), 'loose sentence')} left" if self.left else "no loose one is left"
        return "\n".join([*lines, f"Rewrote {counted(len(self.changed), 'sentence')}; {rest}."])


def rewrite_project(root: Path) -> Outcome:
    """Raises InputError, and changes nothing, if any file cannot be read or rewritten."""
    require_project(root)
    faults, contents, outcomes = Faults(), dict[Path, bytes](), list[Change | Leftover]()
    with taking_notes():  # which reading the plan takes again
        use_extensions(root)
        for kind, rewritten in ((REQUIREMENTS, rewritten_requirements), (FEATURES, rewritten_feature)):
            for path in plan_files(root / kind.folder, kind):
                with faults.gather():
                    saved, encoding = read_as_saved(path)
                    text, own = rewritten(path, saved)
                    contents |= {path: _encoded(text, encoding, path)} if text != saved else {}
                    outcomes += own
    faults.raise_any()
    if contents:
        renew_fingerprints(root)
    for path, content in contents.items():
        write_in_place(path, content)
    return Outcome(
        [one for one in outcomes if isinstance(one, Change)], [one for one in outcomes if isinstance(one, Leftover)]
    )


def _encoded(text: str, encoding: str, path: Path) -> bytes:
    try:
        return (text.replace("μ", "µ") if encoding == "cp1252" else text).encode(encoding)
    except UnicodeEncodeError:
        raise InputError("its code page cannot hold the exact wording. Save it as UTF-8.", Place(path)) from None
