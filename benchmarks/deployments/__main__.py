"""`python -m benchmarks.deployments NAME`. Each trial raises an error, or prints what it has seen.

| Name | Debian's packages |
|---|---|
| slurm | slurmctld slurmd slurm-client munge |
| postgres | postgresql |
| radosgw | radosgw ceph-mon ceph-osd |
| image | buildah debootstrap |
"""

import argparse
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from ..hosts import isolated

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("name", choices=["slurm", "postgres", "radosgw", "image"])
parser.add_argument("--here", action="store_true", help="stay in this network namespace")
options = parser.parse_args()
if not options.here and options.name != "image":  # which downloads packages, and isolates its own run
    sys.exit(subprocess.call(isolated(__package__, options.name, "--here")))
folder = Path(tempfile.mkdtemp(prefix="trial-", dir="/tmp"))
folder.chmod(0o755)
print(f"Logs are in {folder}, which stays if the trial fails.", file=sys.stderr)
print(import_module(f".{options.name}", __package__).trial(folder))
subprocess.run(["rm", "-rf", folder], check=True)
