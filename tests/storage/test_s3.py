"""Every command on an s3:// store, against moto's server on loopback."""

import json
import sys
from pathlib import Path

import boto3
import pytest
from moto.server import ThreadedMotoServer

from shopbench.cli import main
from shopbench.storage.store import Store, StoreError

CAMPAIGN = """
problem = "earliness-tardiness"
instances = { generator = "fernandez-viagas", jobs = 6, machines = 3, count = 3 }
algorithms = [{ name = "edd" }, { name = "ach1" }]
"""
STORE = "s3://results/study"


@pytest.fixture
def server(monkeypatch, tmp_path):
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    for name, value in {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{server.get_host_and_port()[1]}",
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "no_proxy": "127.0.0.1",
    }.items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("AWS_ENDPOINT_URL_S3", raising=False)
    monkeypatch.chdir(tmp_path)
    boto3.client("s3").create_bucket(Bucket="results")
    yield server
    server.stop()


def test_every_command(server, monkeypatch, capsys):
    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["shopbench", *arguments])
        with pytest.raises(SystemExit) as ending:
            main()
        printed = capsys.readouterr()
        assert ending.value.code == 0, printed
        return printed.out

    Path("c.toml").write_text(CAMPAIGN)
    for count in "23":
        command("run", "c.toml", "--inline", "--no-report", "--count", count, "--out", STORE)
    assert "to do 0" in command("run", "c.toml", "--dry-run", "--out", STORE)
    assert "runs 6, instances 3" in command("status", STORE)
    assert "4 now" in command("compact", STORE)
    assert "schedules 6, faults 0" in command("verify", STORE)
    assert len(json.loads(command("rank", STORE, "--format", "json"))) == 2
    assert json.loads(command("query", STORE, "select count(*) as n from runs", "--format", "json")) == [
        {"n": 6}
    ]
    assert command("merge", STORE, "--out", "copy").endswith(": 6.\n")
    assert command("merge", "copy", "--out", "s3://results/back").endswith(": 6.\n")
    command("show", STORE)
    assert Path("gantt.svg").stat().st_size
    command("report", STORE)
    assert boto3.client("s3").head_object(Bucket="results", Key="study/report.html")["ContentLength"]


def test_a_missing_bucket_and_a_dead_server_are_named(server, monkeypatch):
    monkeypatch.setattr("shopbench.storage.s3.ATTEMPTS", 1)
    with pytest.raises(StoreError, match="the bucket does not exist"):
        Store.create("s3://absent/study")
    server.stop()
    with pytest.raises(StoreError, match="cannot be reached"):
        Store.create(STORE)
