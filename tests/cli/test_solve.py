import json
import subprocess
import sys

from shopbench import generate, read_instances
from tests.support import shopbench

PLAN = "Job;Saw;Mill;Due\nAxle;1,5;2;4\nCover;0,25;1;1,25\n"


def test_a_spreadsheet_is_solved_in_its_own_names_and_unit(tmp_path):
    (tmp_path / "plan.csv").write_text(PLAN, "utf-16")
    done = shopbench(
        "solve", "plan.csv", "-p", "earliness-tardiness", "-a", "edd", "--out", "s.json", cwd=tmp_path
    )
    assert "2 jobs, 2 machines" in done.stderr
    assert done.stdout.index("Cover") < done.stdout.index("Axle")
    result = json.loads((tmp_path / "s.json").read_text())
    assert (result["objective"], result["sequence"], result["status"]) == (0.25, [1, 0], "feasible")


def test_missing_due_dates_are_bad_input(tmp_path):
    (tmp_path / "plan.csv").write_text("job,M1,M2\na,1,2\nb,3,4\n")
    done = shopbench("solve", "plan.csv", "--problem", "tardiness", cwd=tmp_path)
    assert (done.returncode, "needs due dates" in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_generate_writes_what_python_generates(tmp_path):
    shopbench(
        "generate",
        "schaller",
        "--jobs",
        5,
        "--machines",
        3,
        "--count",
        2,
        "--out",
        tmp_path / "i.json",
        check=True,
    )
    assert read_instances(tmp_path / "i.json") == generate("schaller", jobs=5, machines=3, count=2)


def test_list_names_everything():
    listing = shopbench("list", check=True).stdout
    assert all(name in listing for name in ("jit-count", "ach4", "guimaraes", "vallada", "quickstart"))
    assert all(f"\n  {name} " in listing for name in ("no-idle-", "weighted-tardiness"))
    assert "no-idle-weighted-tardiness" not in listing


def test_help_loads_nothing_heavy():
    script = "import sys, shopbench.cli as cli; cli.build_app(); print({'numpy', 'polars', 'ray'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_options_settle_columns_and_footers_and_release_dates_are_shown(tmp_path):
    (tmp_path / "plan.csv").write_text("job,Saw,Bay,Mill,In\nAxle,4,7,2,0\nCover,3,8,5,6\nLimit,9,9,9,9\n")
    options = ["--machine-columns", "Saw, Mill", "--footer", 1, "--column", "In=release"]
    (tmp_path / "mine.py").write_text("def given(instance):\n    return [0, 1]\n")
    done = shopbench("solve", "plan.csv", "-p", "makespan", "-a", "mine.py:given", *options, cwd=tmp_path)
    assert "Warning" not in done.stderr
    assert done.stdout.splitlines()[2].split() == ["2", "Cover", "6", "6-9", "9-14", "14"], done


def test_the_clock_can_be_chosen(tmp_path):
    (tmp_path / "plan.csv").write_text("job,M1\na,1\nb,3\n")
    (tmp_path / "mine.py").write_text(
        "import time\n"
        "def waits(instance, deadline):\n"
        "    time.sleep(0.3)\n"
        "    return [0, 1] if time.monotonic() < deadline else [1, 0]\n"
        "def own(instance, clock=1):\n"
        "    return [0, 1]\n"
    )

    def solved(name, *options):
        words = f"solve plan.csv -p flowtime -a mine.py:{name} --time-limit 0.2 --json".split()
        return shopbench(*words, *options, cwd=tmp_path)

    assert json.loads(solved("waits").stdout)["sequence"] == [1, 0]
    assert json.loads(solved("waits", "--clock", "cpu").stdout)["sequence"] == [0, 1]
    assert "must be 'wall' or 'cpu'" in solved("waits", "--clock", "sun").stderr
    assert "has a parameter named clock" in solved("own", "--clock", "cpu").stderr
