import os

import pytest

from flight_software import SOURCES, needs_gcov, write_flight_software

SCRIPT = '[controllers.fsw]\nbuild = "sh build.sh"\nlibrary = "libfsw.so"\n'
CC = 'cc -fPIC -DSIGN=1 -Ifsw/include -I"$SLEWCHECK_INCLUDE"'
LAW, MAIN, HEADER = "fsw/src/gnc/law.c", "fsw/src/main.c", "fsw/include/law.h"
# It goes by timestamps, leaves the header out, and goes on after an error.
BY_TIME = f"""\
[ law.o -nt {LAW} ] || {CC} -c {LAW}
[ main.o -nt {MAIN} ] || {CC} -c {MAIN}
[ libfsw.so -nt law.o -a libfsw.so -nt main.o ] || cc -shared law.o main.o -o libfsw.so
"""


def status(project):
    project.verify()
    return project.statuses()["R-1"]


@pytest.mark.parametrize("sources", ["", 'sources = ["fsw"]', 'sources = ["fsw/*"]', 'sources = ["**/*.c"]'])
def test_a_library_that_is_left_as_it_was_is_refused_however_its_sources_are_named(project, sources):
    write_flight_software(project, SCRIPT + sources)
    project.write("build.sh", f"[ -e libfsw.so ] || {CC} -shared {LAW} {MAIN} -o libfsw.so\n")
    assert status(project) == "passed"
    project.write("fsw/src/README.md", "It is no part of the library.")
    assert status(project) == "passed"
    project.edit(HEADER, "0.05", "0.00")
    os.utime(HEADER, (1, 1))
    for _ in range(2):
        assert f"{HEADER} has changed, and the build left libfsw.so as it was" in project.verify().text


def test_a_build_that_goes_by_timestamps_is_brought_up_to_date(project):
    write_flight_software(project, SCRIPT)
    project.write("build.sh", BY_TIME)
    assert status(project) == "passed"
    project.edit(LAW, "return SIGN", "return -SIGN")
    os.utime(LAW, (1, 1))
    project.append(MAIN, "int newer;\n")  # so that the library is linked again, from a stale object
    assert (status(project), (project.root / LAW).stat().st_mtime) == ("failed", 1)
    project.append(HEADER, "#undef SIGN\n#define SIGN -1\n")
    assert status(project) == "passed"


def test_an_error_that_the_build_swallows_is_refused_only_in_the_librarys_own_sources(project):
    write_flight_software(project, SCRIPT)
    project.write("unit_test.c", "#error elsewhere\n")
    project.write("build.sh", f"{CC} -c {LAW} unit_test.c\n{CC} -shared law.o {MAIN} -o libfsw.so\n")
    assert status(project) == "passed"
    project.append(LAW, "#error broken\n")
    assert f"libfsw.so is stale. It ended with status 0, though {LAW} does not compile" in project.verify().text


@pytest.mark.parametrize(
    ("settings", "header"),
    [
        (SOURCES, "fsw/src/gnc/law.h"),
        (SOURCES.replace('include = ["fsw/include"]', "").replace("-Wall", "-I first -Ifsw/include"), "first/law.h"),
    ],
)
def test_a_new_header_that_comes_first_is_flown_and_opens_the_export(project, settings, header):
    write_flight_software(project, settings)
    assert status(project) == "passed"
    project.write("fsw/include/unused.h", "")
    assert "0 are open" in project.run("export", "before.csv").text
    project.write(header, project.read(HEADER).replace("0.05", "0.00"))
    assert "1 are open" in project.run("export", "after.csv").text
    assert status(project) == "failed"


@needs_gcov
def test_each_linked_source_that_coverage_leaves_out_is_named(project):
    write_flight_software(project, SCRIPT)
    project.write("table.c", "const int table[] = {1, 2};\n")
    project.write("unlinked.c", "double law(void) { return 0; }\n")
    for folder in "ab":
        project.write(f"{folder}/twin.c", f"int {folder}(void) {{ return 0; }}\n")
    link = f"{CC} $CFLAGS -shared {MAIN} table.c law.o -o libfsw.so"
    project.write("build.sh", f"{CC} $CFLAGS -c {LAW}\n{link}\n")
    assert "not in the total" not in project.verify("--coverage").text
    project.write("build.sh", f"{CC} -c {LAW}\n{link} a/twin.c b/twin.c\n")
    text = project.verify("--coverage").text
    assert f"not measured and not in the total: a/twin.c, b/twin.c, {LAW}." in text
    notices = [one["file"] for one in project.verdicts()["notices"] if one["code"] == "unmeasured-source"]
    assert notices == ["a/twin.c", "b/twin.c", LAW]
