import os
import signal
import subprocess
import sys
from contextlib import closing, suppress

import psutil
import pytest

from slewcheck import load_case, simulate
from slewcheck.workers.worker import Worker

STUCK = """\
import os, re

def stick(fifo):
    with open(fifo, "w") as pipe:
        pipe.write(str(os.getpid()))
    re.match("(a+)+$", "a" * 99 + "b")  # which keeps the GIL
"""
PARENT = """\
import os, stuck
from slewcheck.workers.worker import Worker

os.environ["PYTHONPATH"] = os.pathsep.join([os.getcwd(), os.environ.get("PYTHONPATH", "")])
Worker.program = "{}"
Worker().call(stuck.stick, "fifo")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, a helper needs the GIL to end")
@pytest.mark.parametrize("program", ["slewcheck.workers.child", "slewcheck.gate.helper_main"])
def test_a_process_that_is_stuck_ends_with_its_killed_parent(tmp_path, program):
    (tmp_path / "stuck.py").write_text(STUCK)
    os.mkfifo(tmp_path / "fifo")
    with subprocess.Popen([sys.executable, "-c", PARENT.format(program)], cwd=tmp_path) as parent:
        stuck = psutil.Process(int((tmp_path / "fifo").read_text()))
        parent.kill()
    with suppress(psutil.NoSuchProcess):
        for _ in range(600):
            with suppress(psutil.TimeoutExpired):
                stuck.wait(0.1)
            if stuck.status() == psutil.STATUS_ZOMBIE:
                return
        stuck.kill()
        pytest.fail("it has outlived its parent")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it is about forks")
def test_a_worker_has_no_other_thread_when_it_forks_and_a_controller_may_fork_too(project):
    """From Python 3.12 on, a fork beside a thread prints a warning, which would pass for the controller's."""
    project.edit("pd.py", "import numpy", "import os\nos.waitpid(os.fork() or os._exit(0), 0)\nimport numpy")
    with closing(Worker()) as worker:
        assert psutil.Process(worker.call(os.getppid)).num_threads() == 1
        assert worker.call(signal.getsignal, signal.SIGALRM) == signal.SIG_DFL
        assert worker.call(simulate, load_case("Slew")).time[-1] == pytest.approx(30)
        assert worker.met_side_effect
