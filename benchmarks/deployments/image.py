"""The Dockerfile, built by buildah on a Debian from debootstrap that stands in for python:3.11-slim."""

from pathlib import Path

from .support import DEPLOY, call, require

# What pip and apt need to reach their registries as they do on this machine.
_SHARED = (
    "/etc/pip.conf",
    "/etc/ssl/certs",
    "/usr/share/ca-certificates",
    "/usr/local/share/ca-certificates",
)
_KERNELS = "find $SHOPBENCH_CACHE -name '*.nbc' | wc -l"


def _make_base(root: Path, buildah: list[str]) -> None:
    sources = call("apt-get", "indextargets", "--format=$(REPO_URI)", "Label: Debian", "Created-By: Packages")
    packages = "--include=python3,python3-venv,ca-certificates"
    call("debootstrap", "--variant=minbase", packages, "bookworm", root, sources.split()[0])
    call("chroot", root, "/usr/bin/python3", "-m", "venv", "/usr/local")
    base = call(*buildah, "from", "scratch")
    call(*buildah, "add", base, root, "/")
    settings = ["PATH=/usr/local/bin:/usr/sbin:/usr/bin", "PIP_CERT=/etc/ssl/certs/ca-certificates.crt"]
    call(*buildah, "config", *(f"--env={each}" for each in settings), base)
    call(*buildah, "commit", base, "localhost/base")
    call(*buildah, "tag", "localhost/base", "docker.io/library/python:3.11-slim")


def trial(folder: Path) -> str:
    buildah = ["buildah", f"--root={folder}/images", f"--runroot={folder}/state"]
    if not (folder / "base").exists():
        _make_base(folder / "base", buildah)
    build = [
        "build",
        "--isolation=chroot",
        "--pull-never",
        "--build-arg=COMPILE=quickstart",
        "--tag=shopbench",
    ]
    build += [f"--volume={path}:{path}:ro" for path in _SHARED if Path(path).exists()]
    with (folder / "log").open("w") as log:
        files = [
            f"--file={DEPLOY}/Dockerfile",
            f"--ignorefile={DEPLOY}/Dockerfile.dockerignore",
            DEPLOY.parent,
        ]
        log.write(call(*buildah, *build, *files, stderr=log))
    container = call(*buildah, "from", "--pull-never", "localhost/shopbench")
    loopback_only = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "isolated"]
    script = f"id -u; {_KERNELS}; shopbench run quickstart; {_KERNELS}"
    said = call(*loopback_only, *buildah, "run", "--isolation=chroot", container, "sh", "-ec", script)
    call(*buildah, "rm", "--all")
    user, before, *_, after = said.splitlines()
    require(user == "1000" and "880 runs" in said, f"The container said:\n{said}")
    require(int(before) == int(after) > 0, f"The image had {before} kernels, and {after} after the campaign.")
    return (
        f"The image ran quickstart as user {user} through Ray and Prefect, and its {before} kernels sufficed."
    )
