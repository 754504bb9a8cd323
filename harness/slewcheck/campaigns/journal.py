"""The summaries of a campaign that is under way, kept on disk so that it can resume after a kill."""

import json
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from slewcheck.cache import digest, own_digest
from slewcheck.campaigns.summaries import Job, RunSummary
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.identity import Identity


class Journal:
    """Named by a hash of all that the summaries depend on, and removed once the campaign is complete."""

    def __init__(self, folder: Path, job: Job, identities: dict[str, Identity]) -> None:
        measures = [(replace(m, scopes=frozenset()), sorted(map(repr, m.scopes))) for m in job.measures]
        key = (job.case.model_dump_json(), repr(measures), str((job.outlines, bool(job.group))), own_digest())
        self.path = folder / f"{digest((), *key, *(one.digest for one in identities.values()))[:32]}.jsonl"

    def summaries(self) -> dict[int, RunSummary]:
        found = {}
        with suppress(FileNotFoundError), self.path.open(encoding="utf-8", errors="replace") as file:
            for line in file:
                checksum, _, text = line.rstrip("\n").partition(" ")
                if text and checksum == _checksum(text):  # the kill may have cut a line short
                    summary = _summary(*json.loads(text))
                    found[summary.number] = summary
        return found

    def add(self, summaries: list[RunSummary]) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("a", encoding="utf-8") as file:
            lines = (line_of(summary) for summary in summaries if not summary.broken)
            file.write("".join(f"\n{_checksum(line)} {line}" for line in lines))

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)
        with suppress(OSError):
            self.path.parent.rmdir()


def line_of(summary: RunSummary) -> str:
    readings = [
        r if isinstance(r, str) else [r.low, r.high, r.note, r.clipped_at, r.undecided] for r in summary.readings
    ]
    outlines = [None if outline is None else outline.tobytes().hex() for outline in summary.outlines]
    return json.dumps([summary.number, readings, outlines, summary.signatures, summary.broken])


def _checksum(line: str) -> str:
    return f"{zlib.crc32(line.encode()):08x}"


def _summary(number: int, readings: list, outlines: list, signatures: list, broken: str) -> RunSummary:
    return RunSummary(
        number,
        tuple(r if isinstance(r, str) else Reading(Point(*r[0]), Point(*r[1]), *r[2:]) for r in readings),
        broken,
        tuple(o and np.frombuffer(bytes.fromhex(o), np.float32).reshape(3, -1) for o in outlines),
        tuple(signatures),
    )
