"""Campaigns on one Ray cluster and one Prefect server, which stand for a user's own."""

import base64
import json
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, chdir
from pathlib import Path
from urllib.request import Request, urlopen

import pytest

from benchmarks.cluster import ExtraNode, services
from benchmarks.soak import Soak
from shopbench import InputError
from shopbench.pipeline.definition.design import resolve
from shopbench.pipeline.driver.progress import Progress
from shopbench.pipeline.driver.start import start_driver
from shopbench.pipeline.services.ray_cluster import ray_pool
from tests.pipeline.support import alive, campaign, eventually, generated, own, stored, write
from tests.support import shopbench as command

OWN = """
problem = "earliness-tardiness"
instances = { generator = "fernandez-viagas", jobs = 6, machines = 3, count = 3 }
algorithms = [
    { name = "edd" },
    { name = "in-python", function = "mine.py:shortest_first" },
    { name = "in-c", command = ["./reverse", "{instance}"] },
    { name = "wrong", function = "mine.py:wrong" },
]
"""
MINE = """
def shortest_first(instance):
    return instance.processing_times.sum(axis=1).argsort()

def wrong(instance):
    return [0] * instance.jobs
"""
REVERSE = """
#include <stdio.h>
int main(int count, char **arguments) {
    int jobs;
    if (fscanf(fopen(arguments[1], "r"), "%d", &jobs) != 1) return 1;
    while (jobs--) printf("%d ", jobs);
    return puts("") < 0;
}
"""


@pytest.fixture(scope="module")
def variables(tmp_path_factory):
    # Workers look in the driver's folder first, and the checkout's holds the package's metadata.
    with ExitStack() as stack:
        with chdir(tmp_path_factory.mktemp("driver")):
            variables = stack.enter_context(services(cpus=1))
        yield variables


def run_on_ray(campaign):
    """The stages on the cluster that this process is connected to, without Prefect."""
    design = resolve(campaign)
    driver = start_driver(design, campaign.folder / "store", Progress(), retry_failed=False)
    with ray_pool(driver.design.setup, None, None, driver.progress.warn) as pool:
        for stage in driver.stages(pool, report=False):
            stage()
    return driver.outcome


def ask_prefect(variables, what):
    password = base64.b64encode(variables["PREFECT_API_AUTH_STRING"].encode()).decode()
    headers = {"Authorization": f"Basic {password}", "Content-Type": "application/json"}
    with urlopen(Request(f"{variables['PREFECT_API_URL']}/{what}/filter", b"{}", headers)) as answer:
        return json.load(answer)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_function_and_a_c_program_are_ranked_through_ray_and_prefect(tmp_path, variables):
    write(tmp_path / "own.toml", OWN)
    write(tmp_path / "mine.py", MINE)
    subprocess.run(["cc", "-o", tmp_path / "reverse", write(tmp_path / "reverse.c", REVERSE)], check=True)
    done = command("run", "own.toml", "--out", "store", "--no-report", cwd=tmp_path, env=variables)
    assert done.returncode == 1, done.stderr
    assert all(label in done.stdout for label in ("edd", "in-python", "in-c"))
    runs = stored(tmp_path)
    assert runs["status"].to_list() == ["feasible"] * 9 + ["invalid"] * 3
    assert runs.filter(algorithm="in-c")["sequence"].to_list() == [[5, 4, 3, 2, 1, 0]] * 3
    assert set(runs.filter(algorithm="wrong")["message"]) == {"sequence repeats job 0 and lacks job 1."}
    [artifact] = ask_prefect(variables, "artifacts")
    assert "in-python" in artifact["data"]
    stages = {"generate", "plan", "execute", "rank"}
    eventually(lambda: stages <= {run["name"].split("-")[0] for run in ask_prefect(variables, "task_runs")})


def test_a_run_that_kills_its_worker_costs_only_itself(tmp_path, variables, monkeypatch):
    monkeypatch.setattr("shopbench.pipeline.driver.dispatch._MOST_LOSSES", 2)
    outcome = run_on_ray(campaign(tmp_path, [own("fault", parameters={"kind": "parricide"})]))
    assert (outcome.failed, stored(tmp_path)["status"].to_list()) == (1, ["feasible", "crashed", "feasible"])


def test_sigterm_saves_what_is_finished_and_stops_the_runs(tmp_path, variables):
    campaign(tmp_path)
    parameters = f'{{ kind = "hang", mark = "{tmp_path / "mark"}" }}'
    hang = f'algorithms = {{ name = "hang", function = "faults.py:fault", parameters = {parameters} }}'
    write(tmp_path / "c.toml", OWN.partition("algorithms")[0] + hang)
    arguments = [Path(sys.executable).with_name("shopbench"), "run", "c.toml", "--out", "store"]
    driver = subprocess.Popen(arguments, cwd=tmp_path, env=variables, stderr=subprocess.PIPE, text=True)
    pids = eventually(lambda: (tmp_path / "mark").exists() and (tmp_path / "mark").read_text().split())
    driver.send_signal(signal.SIGTERM)
    assert "Traceback" not in driver.communicate(timeout=60)[1]
    assert driver.returncode == 130
    assert stored(tmp_path)["instance"][0].endswith("_1")
    eventually(lambda: not any(alive(int(pid)) for pid in pids), 30)


def test_a_node_with_another_version_is_refused(tmp_path, variables, capsys):
    (tmp_path / "shopbench-0.0.1.dist-info").mkdir()
    write(tmp_path / "shopbench-0.0.1.dist-info/METADATA", "Name: shopbench\nVersion: 0.0.1\n")
    node = ExtraNode(variables | {"PYTHONPATH": str(tmp_path)})
    try:
        node_id = node.wait()
        slow = campaign(tmp_path, [own("slow", parameters={"seconds": 0.1})], generated(40))
        assert run_on_ray(slow).executed == 40
    finally:
        node.kill()
    assert f"Ray node {node_id[:8]} (127.0.0.1) has shopbench 0.0.1" in capsys.readouterr().err
    assert stored(tmp_path)["environment_id"].n_unique() == 1


def test_a_cluster_with_only_another_version_runs_nothing(tmp_path, variables, monkeypatch):
    monkeypatch.setattr("shopbench.pipeline.execution.ray_pool.version", lambda _: "99")
    with pytest.raises(InputError, match=r"the driver has version 99\. No other node is left"):
        run_on_ray(campaign(tmp_path))
    assert not list(tmp_path.glob("store/**/*.parquet"))


def test_kills_at_random_moments_change_no_row(tmp_path, variables):
    findings = Soak(tmp_path, variables, nodes=1, seed=1).run(["child", "node", "worker", "driver"])
    assert (findings.stored, findings.differing) == (findings.runs, 0)
