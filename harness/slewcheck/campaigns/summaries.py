"""What is kept of each run of a campaign: its readings, not its trace."""

import hashlib
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from slewcheck.analysis.figures import Analysis, Question, answer, loop_reading, question_of
from slewcheck.campaigns.draws import campaign_run
from slewcheck.case import Case
from slewcheck.criteria.formula.forms import EVERYTHING, Measure
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.measures.agreement import COMPARED
from slewcheck.criteria.measures.measuring import read
from slewcheck.criteria.measures.readings import Reading
from slewcheck.criteria.measures.shown import outline as outline_of
from slewcheck.errors import RunError
from slewcheck.isolation.process_state import seed_global_generators
from slewcheck.signals.gathering import Wanted

OUTLINE_POINTS = 120
OUTLINED_RUNS = 1000  # the first this many are enough for the percentile envelopes


@dataclass(frozen=True)
class Job:
    case: Case
    measures: tuple[Measure, ...]
    outlines: bool = False  # whether to keep what the envelopes are drawn from
    group: str = ""  # runs with the same one may share a process, and without one each has its own
    folder: Path | None = None  # to work in, on a cluster


@dataclass(frozen=True)
class RunSummary:
    number: int
    readings: tuple[Reading | str, ...] = ()  # for each measure; text says why it could not be taken
    broken: str = ""  # why the run itself did not finish
    outlines: tuple[Any, ...] = ()  # for each measure: time, least and greatest value in each stretch of the run
    signatures: tuple[str, ...] = ()  # for each measure: of the motion, or of the loop, that it was taken from


def wanted_for(measures: Iterable[Measure]) -> Wanted:
    subjects = [subject for measure in measures if not kind_of(measure).of_loop for subject in measure.subjects()]
    names = (name for one in subjects if not one.published for name in (COMPARED if one == EVERYTHING else [one.name]))
    published = None if EVERYTHING in subjects else frozenset(one.name for one in subjects if one.published)
    return Wanted(tuple(dict.fromkeys(names)), published)


def signature_of(loop: Analysis) -> str:
    """The same for two loops only if they are alike."""
    arrays = [value for value in vars(loop).values() if isinstance(value, np.ndarray)]
    return hashlib.blake2b(b"".join(array.tobytes() for array in arrays), digest_size=8).hexdigest()


def fly_summaries(job: Job, numbers: Sequence[int]) -> list[RunSummary]:
    """Stops after a run that breaks."""
    summaries = []
    if job.folder:
        os.chdir(job.folder)
    for number in numbers:
        try:
            summaries.append(
                summary_of(
                    campaign_run(job.case, number), job.measures, number, job.outlines and number < OUTLINED_RUNS
                )
            )
        except RunError as error:
            return [*summaries, RunSummary(number, broken=str(error))]
    return summaries


def summary_of(case: Case, measures: Sequence[Measure], number: int = 0, outlines: bool = False) -> RunSummary:
    from slewcheck.simulation.streaming import fly  # numba, which only a worker needs

    seed_global_generators(case.seed)
    flown = fly(case, wanted_for(measures)) if any(not kind_of(measure).of_loop for measure in measures) else None
    trace = flown.trace if flown else None
    analyses: dict[Question, Any] = {}
    readings: list[Reading | str] = []
    drawn, signatures, of_trace = [], [], flown.signature if flown else ""
    for measure in measures:
        outline, signature = None, of_trace
        try:
            if trace is not None and not kind_of(measure).of_loop:
                readings.append(read(trace, measure))
                outline = outline_of(trace, measure, OUTLINE_POINTS).astype(np.float32) if outlines else None
            else:
                question = question_of(measure)
                analyses[question] = analyses.get(question) or answer(case, question, confirm=False)
                readings.append(loop_reading(analyses[question], measure))
                signature = signature_of(analyses[question])
        except RunError as error:
            readings.append(str(error))
        drawn.append(outline)
        signatures.append(signature)
    return RunSummary(number, tuple(readings), outlines=tuple(drawn) if outlines else (), signatures=tuple(signatures))
