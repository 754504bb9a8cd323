import json

import pytest

from slewcheck.notes import taking_notes
from slewcheck.requirements.reading import read_requirements


def warnings_for(project, evidence):
    for name in ("docs/review.pdf", "docs/Design Review (final).docx", "TODO.md"):
        project.write(name, "")
    entry = f"- id: R-2\n  text: Seen.\n  method: review\n  evidence: {json.dumps(evidence)}\n"
    project.write("requirements/seen/r.yaml", entry)
    with taking_notes() as notes:
        assert read_requirements(project.root / "requirements")["R-2"].entry.evidence == evidence
    return [str(warning) for warning in notes.warnings]


PLACEHOLDERS = (
    "TBD|tbc|T.B.D.|TODO|to do|none|None.|none yet|n/a|NA|?|???|-|...|to be done|To be  confirmed by Ana|Report TBD"
    "|RPT-TBD-001|RPT-XXX|report_tbd|Report: none|Report (n/a)|Review pending|Not yet written|Report 12?"
    "|docs/review.pdf, section TBD"
    "|TN-7 N/A|Pending test results|See the pending review|RPT-7 shows that it holds, signature pending"
    "|RPT-7 shows that the margin is TBD|Pending slew test"
)
SOUND = (
    "Design review of 12 May|ECSS-E-ST-60-30C|TN/2024/07, issue 1.2|The review found none of the faults"
    "|https://example.org/a/report.pdf?rev=TBD|example.org/report.pdf|doi:10.1000/x.pdf|docs/review.pdf"
    "|See docs/review.pdf.|docs/review.pdf#page=3|[the review](docs/review.pdf)|docs\\review.pdf|pd.py:12|docs/"
    "|See docs/Design Review (final).docx, p. 3|TODO.md|Input and/or output, e.g. at 0.5 deg/s|Torque of 2 N.m"
    "|Depending on the TBDMS test|\\\\server\\share\\report.pdf|Shown to do so in RPT-7"
    "|TN-7 gives 4.2 N/A|TN-7 lists the constants in N/A|IR-2: a reset clears pending commands"
    "|IR-2 found no pending writes|IR-2 shows that it waits while the Sun is not available"
)


@pytest.mark.parametrize("evidence", PLACEHOLDERS.split("|"))
def test_a_placeholder_gets_a_warning_with_its_line(project, evidence):
    (warning,) = warnings_for(project, evidence)
    assert warning.startswith("requirements/seen/r.yaml:4: warning: R-2 passes on its evidence, but")


@pytest.mark.parametrize(
    ("evidence", "name"),
    [
        ("review.pdf", "review.pdf"),
        ("See docs/reveiw.pdf, section 3.", "docs/reveiw.pdf"),
        ("docs/review.pdf and analysis/thermal.XLSX.", "analysis/thermal.XLSX"),
        ("docs/minutes", "docs/minutes"),
        ("../minutes", "../minutes"),
        ("tests/test_law.py::test_sign", "tests/test_law.py"),
    ],
)
def test_a_missing_file_gets_a_warning_with_its_line(project, evidence, name):
    (warning,) = warnings_for(project, evidence)
    assert warning.startswith(f'requirements/seen/r.yaml:4: warning: the evidence of R-2 names "{name}"')


@pytest.mark.parametrize("evidence", SOUND.split("|"))
def test_sound_evidence_gets_none(project, evidence):
    assert warnings_for(project, evidence) == []


@pytest.mark.filterwarnings("ignore:.*passes on its evidence")
def test_the_verdict_stays(project):
    warnings_for(project, "TBD")
    assert (project.verify().code, project.statuses()["R-2"]) == (0, "passed")
