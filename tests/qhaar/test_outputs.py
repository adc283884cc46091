"""No command loses what the user has: an input, a log, or the finished part of long work."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import QHAAR, ROOT, wait_until, write

import qhaar

PLANE = "generators x, y\nrelation y x = x y\nnormalize x\n"
# With a checkpoint after every degree.
EAGER = [sys.executable, "-P", "-c"]
EAGER += ["from qhaar.rewrite.presented import completion as c; c.CHECKPOINT = 1; import qhaar.__main__"]


@pytest.mark.parametrize("output", ["in.rules", "base.rules", "link.rules", "hard.rules"])
@pytest.mark.parametrize(
    "command",
    [("normalize", "x", "--rules"), ("centre", "--degree", 1), ("complete", "--overwrite"), ("run", "--overwrite")],
    ids=lambda command: command[0],
)
def test_an_output_may_not_be_an_input(cli, command, output):
    write(PLANE, "base.rules")
    write('use "base.rules"', "in.rules")
    os.symlink("base.rules", "link.rules")
    os.link("in.rules", "hard.rules")
    before = Path(output).read_bytes()
    outcome = cli(*command, "in.rules", "-o", output)
    assert outcome.status == 2 and "is one of the" in outcome.err and Path(output).read_bytes() == before


def test_complete_may_overwrite_a_file_that_it_wrote(cli):
    cli("complete", ROOT / "examples/relations/braid.rules", "--max-degree", 5, "-o", "done.rules")
    assert cli("complete", "done.rules", "--max-degree", 7, "-o", "done.rules", "--overwrite").status == 0
    assert qhaar.algebra("done.rules").check().truncated == 7


def test_the_place_of_the_output_is_checked_before_the_work(cli):
    assert "no folder missing" in cli("normalize", "1/0", "-o", "missing/out.txt").err
    assert cli("normalize", "a", "-o", "--").status == 2
    assert cli("--", "normalize", "a").out == "a\n"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/stdout")
def test_standard_output_by_name_is_appended_to():
    with write("earlier\n", "log").open("a") as log:
        subprocess.run([*QHAAR, "normalize", "a", "-o", "/dev/stdout"], stdout=log, check=True)
    assert Path("log").read_text() == "earlier\na\n"


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL], ids=["term", "kill"])
def test_a_completion_that_is_stopped_goes_on_by_the_same_command(cli, stop):
    braid = ROOT / "examples/relations/braid.rules"
    with subprocess.Popen([*EAGER, "complete", braid, "--max-degree", "100000", "-o", "out.rules"]) as process:
        try:
            wait_until(Path("out.rules").exists, "a checkpoint")
        finally:
            process.send_signal(stop)
    assert process.returncode in (128 + stop, -stop)
    degree = qhaar.algebra("out.rules").check().truncated + 2
    assert cli("complete", braid, "--max-degree", degree, "-o", "out.rules").status == 0
    assert Path("out.rules").read_text("utf-8") == qhaar.complete(braid, max_degree=degree).text
