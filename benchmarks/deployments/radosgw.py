"""The store on Ceph's S3 server, which is named only in an AWS config file."""

import socket
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path

import boto3

from ..cluster import quiet_variables, started
from ..support import s3_variables
from .support import call, require, wait_until, write_campaign

_PORT, _RUNS = 7480, 200
_SETTINGS = """
[global]
fsid = {id}
mon host = v2:127.0.0.1:3300
public addr = 127.0.0.1
cluster addr = 127.0.0.1
auth cluster required = none
auth service required = none
auth client required = none
ms mon client mode = crc
run dir = {folder}
crash dir = {folder}
log file = {folder}/$name.log
mon cluster log file = {folder}/cluster.log
mon data = {folder}/mon
osd data = {folder}/osd
rgw data = {folder}/rgw
osd objectstore = memstore
osd pool default size = 1
osd pool default pg num = 1
osd crush chooseleaf type = 0
rgw frontends = beast endpoint=127.0.0.1:{port}
"""


def _listens() -> bool:
    with suppress(OSError), socket.create_connection(("127.0.0.1", _PORT)):
        return True
    return False


def trial(folder: Path) -> str:
    (folder / "ceph.conf").write_text(_SETTINGS.format(id=uuid.uuid4(), folder=folder, port=_PORT))
    keys = s3_variables(_PORT)
    endpoint, region = keys.pop("AWS_ENDPOINT_URL"), keys.pop("AWS_DEFAULT_REGION")
    (folder / "aws").write_text(f"[default]\nendpoint_url = {endpoint}\nregion = {region}\n")
    files = {"CEPH_CONF": str(folder / "ceph.conf"), "AWS_CONFIG_FILE": str(folder / "aws")}
    here = {"env": quiet_variables(folder) | keys | files, "cwd": folder}
    access, secret = keys["AWS_ACCESS_KEY_ID"], keys["AWS_SECRET_ACCESS_KEY"]
    write_campaign(folder, _RUNS)
    (folder / "gate").touch()
    (folder / "osd").mkdir()
    with ExitStack() as stack:
        call("ceph-mon", "--mkfs", "-i", "a", **here)
        stack.enter_context(started("ceph-mon", "-f", "-i", "a", **here))
        number = call("ceph", "osd", "create", timeout=60, **here)
        call("ceph-osd", "--mkfs", "-i", number, timeout=60, **here)
        stack.enter_context(started("ceph-osd", "-f", "-i", number, **here))
        stack.enter_context(started("radosgw", "-f", **here))
        wait_until(_listens, 120)
        user = "--uid=trial", "--display-name=trial", f"--access-key={access}", f"--secret={secret}"
        call("radosgw-admin", "user", "create", *user, timeout=60, **here)
        boto3.Session(access, secret, region_name=region).client("s3", endpoint_url=endpoint).create_bucket(
            Bucket="results"
        )
        store = "s3://results/study"
        for command, wanted in [
            (f"run c.toml --inline --no-report --count 50 --out {store}", "50 runs"),
            (f"run c.toml --inline --out {store}", f"{_RUNS} runs"),
            (f"compact {store}", "5 now"),
            (f"verify {store}", f"schedules {_RUNS}, faults 0"),
            (f"merge {store} --out s3://results/copy", f": {_RUNS}."),
            ("rank s3://results/copy", f"{_RUNS} runs"),
        ]:
            require(
                wanted in (said := call("shopbench", *command.split(), **here)), f"{command} said:\n{said}"
            )
    return f"run, a resume, the report, compact, verify, merge and rank worked on {call('radosgw', '--version')}."
