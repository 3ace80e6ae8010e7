"""slurm.sh on two nodes with no default route: a job that meets its time limit, and one that resumes."""

import secrets
import socket
from contextlib import ExitStack
from pathlib import Path

import polars as pl

from ..cluster import quiet_variables, started
from ..hosts import ADDRESS, network
from .support import DEPLOY, call, require, wait_until, write_campaign

_RUNS = 2000
_SETTINGS = """
ClusterName=trial
SlurmctldHost={host}({address})
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=n1 NodeHostname={host} NodeAddr={address} Port=7001 CPUs=2 RealMemory=6000
NodeName=n2 NodeHostname={host} NodeAddr={address} Port=7002 CPUs=2 RealMemory=6000
PartitionName=all Nodes=n1,n2 Default=YES State=UP
"""


def trial(folder: Path) -> str:
    host = socket.gethostname().partition(".")[0]
    (folder / "slurm.conf").write_text(_SETTINGS.format(host=host, address=ADDRESS, folder=folder))
    (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
    (folder / "munge.key").write_bytes(secrets.token_bytes(128))
    (folder / "munge.key").chmod(0o600)
    (folder / "ray").touch()  # Ray's usual folder cannot be used, as after another user's job
    write_campaign(folder, _RUNS)
    variables = quiet_variables(folder) | {"SLURM_CONF": str(folder / "slurm.conf"), "TMPDIR": str(folder)}
    here = {"env": variables, "cwd": folder}

    def job() -> tuple[str, pl.Series]:
        options = ["--parsable", "--nodes=2", "--cpus-per-task=2", "--time=2", "--signal=B:TERM@20"]
        number = call("sbatch", *options, DEPLOY / "slurm.sh", "c.toml", "store", **here)
        try:
            wait_until(lambda: not call("squeue", "--noheader", **here), 240)
        except BaseException:
            call("scancel", number, **here)
            raise
        said = (folder / f"slurm-{number}.out").read_text()
        require(list(folder.glob("store/runs/*.parquet")), f"No run was stored:\n{said}")
        return said, pl.read_parquet(folder / "store/runs/*.parquet").filter(status="feasible")["run_id"]

    with network(), ExitStack() as stack:
        log = stack.enter_context((folder / "daemons.log").open("w"))
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        stack.enter_context(
            started("munged", "-F", "-f", f"--socket={folder}/munge.socket", *files, stderr=log)
        )
        wait_until((folder / "munge.socket").exists)
        for daemon in ["slurmctld"], ["slurmd", "-N", "n1"], ["slurmd", "-N", "n2"]:
            stack.enter_context(started(*daemon, "-D", stdout=log, stderr=log, **here))
        wait_until(lambda: call("sinfo", "--noheader", "--format=%D %t", **here) == "2 idle", 60)
        said, first = job()
        require("Interrupted" in said and len(first) < _RUNS, f"The time limit did not stop the job:\n{said}")
        require(
            all((folder / f"ran-on-{node}").exists() for node in ("n1", "n2")), f"A node was idle:\n{said}"
        )
        (folder / "gate").touch()
        said, both = job()
    require(
        f"already stored {len(first):,}" in said and f"{_RUNS:,} runs" in said, f"It did not resume:\n{said}"
    )
    require(len(both) == both.n_unique() == _RUNS, f"The store has {len(both)} runs.")
    return f"Both nodes did runs. The time limit came after {len(first)} of {_RUNS:,}, and the next job did the rest."
