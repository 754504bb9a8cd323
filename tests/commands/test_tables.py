import pytest

MARKS = "<!-- verdicts: R -->\n<!-- end -->\n"
TABLE = """
| Requirement | Case | Published, or limit | Measured | Verdict |
| --- | --- | --- | --- | --- |
| R-1 {} |  | 20 deg | 10 deg | passed |

"""


@pytest.fixture
def verified(project):
    project.require("the attitude error stays below 20 deg", when="the simulation runs for 1 s")
    project.append("requirements/r.yaml", "  title: θ\n")
    assert project.verify().code == 0
    return project


def test_a_page_keeps_its_bytes_its_mode_and_its_link(verified):
    real, link = verified.root / "real.md", verified.root / "page.md"
    link.symlink_to(real)
    forms = [("utf-8", "\n", "θ"), ("utf-8-sig", "\r\n", "θ"), ("utf-16", "\r\n", "θ"), ("cp1252", "\r", "&#952;")]
    for encoding, line_end, theta in forms:
        page = "5\xa0°\n<!-- verdicts: R -->\n{}<!-- end -->\nAfter"
        real.write_bytes(page.format("").replace("\n", line_end).encode(encoding))
        real.chmod(0o640)
        for _ in range(2):
            assert verified.run("tables", "page.md").code == 0
            assert real.read_bytes() == page.format(TABLE.format(theta)).replace("\n", line_end).encode(encoding)
        assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)


def test_text_that_would_be_lost_and_a_table_that_would_be_missed_are_refused(verified):
    pages = {
        "<!-- verdicts: R -->\n<!-- End -->\nMine.\n" + MARKS: "page.md:2",
        MARKS.replace("\n", TABLE.format("") + "A remark.\n", 1): "page.md:6",
        MARKS.replace("\n", "\n| A | table | of | my | own |\n", 1): "page.md:2",
        MARKS + "<!-- verdicts: R -->\n": "page.md:3",
        MARKS + MARKS.replace("verdicts", "Verdict"): "page.md:3",
    }
    for page, place in pages.items():
        verified.write("page.md", page)
        result = verified.run("tables", "page.md")
        assert (result.code, result.text.partition(": ")[0], verified.read("page.md")) == (2, place, page)


def test_outdated_verdicts_are_refused_in_the_tables_that_would_show_them(verified):
    verified.write("page.md", MARKS)
    verified.append("requirements/r.yaml", "- {id: S-1, text: Elsewhere.}\n")
    assert verified.run("tables", "page.md").code == 0
    verified.append("requirements/r.yaml", "- {id: R-2, text: New.}\n")
    assert "is outdated for R-2:" in verified.run("tables", "page.md").text
    verified.append("pd.py", "raise RuntimeError\n")
    assert "is outdated for R-1, R-2:" in verified.run("tables", "page.md").text


def test_a_parent_whose_own_check_passes_shows_the_verdict_of_its_children(project):
    project.append("requirements/r.yaml", "- {id: S-1, text: A child., parent: R-1}\n")
    project.verify()
    project.write("page.md", MARKS)
    project.run("tables", "page.md")
    assert "| with its children |  |  | **unverified** |" in project.read("page.md")
