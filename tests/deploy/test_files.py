"""Each deployment file against its own tool's schema or linter, where that tool is installed."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest
import ray
import yaml

from tests.support import ROOT

DEPLOY = ROOT / "deploy"
SECRETS = dict.fromkeys(["RAY_AUTH_TOKEN", "PREFECT_API_AUTH_STRING", "POSTGRES_PASSWORD"], "made-up")


def tool(*command, **options):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    return subprocess.run(command, capture_output=True, text=True, **options)


def test_the_launcher_file_fits_rays_schema():
    schema = json.loads((Path(ray.__file__).parent / "autoscaler/ray-schema.json").read_text())
    config = yaml.safe_load((DEPLOY / "aws.yaml").read_text())
    jsonschema.validate(config, schema)
    assert all(kind["node_config"]["ImageId"] for kind in config["available_node_types"].values())
    assert all(
        "RAY_AUTH_MODE=token" in config[f"{kind}_start_ray_commands"][-1] for kind in ("head", "worker")
    )


def test_the_slurm_script_passes_shellcheck():
    done = tool("shellcheck", DEPLOY / "slurm.sh")
    assert done.returncode == 0, done.stdout


def test_compose_accepts_its_file_only_with_the_secrets():
    if tool("docker", "compose", "version").returncode:
        pytest.skip("needs docker compose")
    command = "docker", "compose", "-f", DEPLOY / "compose.yaml", "config", "--quiet"
    bare = {name: value for name, value in os.environ.items() if name not in SECRETS}
    assert tool(*command, env=bare | SECRETS).returncode == 0
    assert tool(*command, env=bare).returncode != 0


def test_the_ray_job_has_a_token_and_an_account_and_is_not_retried():
    account, job = yaml.safe_load_all((DEPLOY / "rayjob.yaml").read_text())
    cluster = job["spec"]["rayClusterSpec"]
    assert cluster["authOptions"] == {"mode": "token", "secretName": "shopbench"}
    assert cluster["headGroupSpec"]["template"]["spec"]["serviceAccountName"] == account["metadata"]["name"]
    assert (job["spec"]["backoffLimit"], cluster["rayVersion"]) == (0, ray.__version__)
