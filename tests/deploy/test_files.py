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


def test_every_kubernetes_container_gets_the_token_from_a_secret():
    job = yaml.safe_load((DEPLOY / "rayjob.yaml").read_text())["spec"]
    cluster = job["rayClusterSpec"]
    pods = [
        job["submitterPodTemplate"],
        *(each["template"] for each in [cluster["headGroupSpec"], *cluster["workerGroupSpecs"]]),
    ]
    for container in [cluster["autoscalerOptions"], *(pod["spec"]["containers"][0] for pod in pods)]:
        variables = {each["name"]: each for each in container["env"]}
        assert variables["RAY_AUTH_MODE"]["value"] == "token"
        assert "secretKeyRef" in variables["RAY_AUTH_TOKEN"]["valueFrom"]
    assert cluster["rayVersion"] == ray.__version__
