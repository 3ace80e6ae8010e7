"""The package as a user installs it, and a local run as the network sees it."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import uuid
from pathlib import Path

import psutil
import pytest

from tests.pipeline.support import write
from tests.support import ROOT

STRACE = ["strace", "-f", "-qq", "--seccomp-bpf", "-e", "trace=connect,bind,sendto,sendmmsg", "-o", "calls"]
ADDRESS = re.compile(r'(\w+)\(\d+,.*?(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"')


def call(*arguments, **options):
    done = subprocess.run([*map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done


def install(source, target):
    """Without dependencies, which this environment has, and with no network."""
    options = ["--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir", "--no-compile"]
    call(sys.executable, "-m", "pip", "install", *options, "--target", target, source)
    return target


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A repository of its own with the files that a build needs, as they are now."""
    folder = tmp_path_factory.mktemp("repository")
    for name in re.findall(r'^"shopbench[.\w]*" = "(\w+)"', (ROOT / "pyproject.toml").read_text(), re.M):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "-m", "All"]):
        call("git", *arguments, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def from_wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(
        sys.executable, "-c", f"import setuptools.build_meta as b; b.build_wheel('{folder}')", cwd=repository
    )
    return install(next(folder.glob("*.whl")), folder / "site")


@pytest.fixture(scope="module")
def quickstart(from_wheel, tmp_path_factory):
    """A run with no configuration, after `pip install --user`, in a folder whose modules have our folders' names."""
    folder, mark = tmp_path_factory.mktemp("project"), uuid.uuid4().hex
    for name in ("algorithms", "pipeline", "storage", "generators"):
        write(folder / f"{name}.py", "raise SystemExit('imported the user\\'s module')")
    user_site = Path(sysconfig.get_path("purelib", "posix_user", {"userbase": folder / "home/.local"}))
    user_site.parent.mkdir(parents=True)
    user_site.symlink_to(sysconfig.get_path("purelib"))
    plain = {name: value for name, value in os.environ.items() if not name.startswith(("RAY_", "PREFECT_"))}
    variables = plain | {"PYTHONPATH": str(from_wheel), "HOME": str(folder / "home"), "STARTED_BY": mark}
    tracer = STRACE if shutil.which("strace") else []
    done = call(
        *tracer,
        sys._base_executable,
        from_wheel / "bin/shopbench",
        "run",
        "quickstart",
        cwd=folder,
        env=variables,
    )
    return folder, done, mark


def test_quickstart_works_from_a_wheel(quickstart):
    folder, done, _ = quickstart
    assert "880 runs" in done.stdout
    assert re.search(r"^\W*(1\s+)?ach4 ", done.stdout, re.M)
    assert "Warning" not in done.stderr
    assert (folder / "results/quickstart/report.html").is_file()
    assert not (folder / "home/.ray").exists()


def test_a_local_run_connects_to_and_listens_on_loopback_only(quickstart):
    if not (calls := quickstart[0] / "calls").exists():
        pytest.skip("needs strace")
    found = set(ADDRESS.findall(calls.read_text()))
    assert {("bind", "127.0.0.1"), ("connect", "127.0.0.1")} <= found
    assert {address for _, address in found} <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}


def test_a_local_run_leaves_no_process(quickstart):
    environments = [each.info["environ"] or {} for each in psutil.process_iter(["environ"])]
    assert quickstart[2] not in [each.get("STARTED_BY") for each in environments]


def test_a_git_url_installs_the_same_files(repository, from_wheel, tmp_path):
    def contents(site):
        files = (path for path in (site / "shopbench").rglob("*.*") if "__pycache__" not in path.parts)
        return {path.relative_to(site): path.read_bytes() for path in files}

    from_git = install(f"git+{repository.as_uri()}", tmp_path / "site")
    assert contents(from_git) == contents(from_wheel)
    variables = os.environ | {"PYTHONPATH": str(from_git)}
    done = call(from_git / "bin/shopbench", "run", "quickstart", "--dry-run", cwd=tmp_path, env=variables)
    assert "to do 880" in done.stdout
    source = (
        "import shopbench.pipeline.execution.environment as e; print(e.__file__, e.environment()['commit'])"
    )
    path, commit = call(sys.executable, "-c", source, cwd=tmp_path, env=variables).stdout.split()
    assert Path(path).is_relative_to(from_git)
    assert commit == call("git", "rev-parse", "HEAD", cwd=repository).stdout.strip()
