"""Every command on an s3:// store, against moto's server on loopback."""

import json
import os
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread

import boto3
import pytest
from moto.moto_api._internal.models import moto_api_backend
from moto.server import ThreadedMotoServer

import shopbench
from benchmarks.proxy import Proxy
from benchmarks.support import s3_variables
from shopbench.cli import main
from shopbench.storage.disks.s3 import S3Folder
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
    files = {"AWS_CONFIG_FILE": "config", "AWS_SHARED_CREDENTIALS_FILE": "credentials"}  # in tmp_path
    for name, value in (s3_variables(server.get_host_and_port()[1]) | files).items():
        monkeypatch.setenv(name, value)
    for name in "AWS_ENDPOINT_URL_S3", "AWS_REGION", "AWS_PROFILE":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
    moto_api_backend.reset()  # all its servers share one memory
    boto3.Session().client("s3").create_bucket(Bucket="results")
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
    assert "5 now" in command("compact", STORE)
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
    assert (
        boto3.Session().client("s3").head_object(Bucket="results", Key="study/report.html")["ContentLength"]
    )


def test_the_endpoint_and_region_come_from_the_config_file(server, monkeypatch, tmp_path):
    endpoint = os.environ["AWS_ENDPOINT_URL"]
    (tmp_path / "config").write_text(f"[profile lab]\nregion = eu-north-1\nendpoint_url = {endpoint}\n")
    for name in "AWS_ENDPOINT_URL", "AWS_DEFAULT_REGION":
        monkeypatch.delenv(name)
    monkeypatch.setenv("AWS_PROFILE", "lab")
    (tmp_path / "credentials").write_text("[lab]\naws_access_key_id = test\naws_secret_access_key = test\n")
    settings = S3Folder(STORE)._client.meta
    assert (settings.endpoint_url, settings.region_name) == (endpoint, "eu-north-1")
    Store.create(STORE)


def test_a_bucket_is_followed_to_its_region(server, monkeypatch):
    class Elsewhere(BaseHTTPRequestHandler):
        def do_GET(self):
            is_here = "/eu-west-3/" in self.headers["Authorization"]
            body = b'{"format": 1}' if is_here else b"<Error><Code>PermanentRedirect</Code></Error>"
            self.send_response(200 if is_here else 301)
            self.send_header("x-amz-bucket-region", "eu-west-3")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Elsewhere) as elsewhere:
        Thread(target=elsewhere.serve_forever, args=[0.01]).start()
        monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{elsewhere.server_port}")
        try:
            assert Store.open(STORE).location == STORE
        finally:
            elsewhere.shutdown()


def test_a_campaign_rides_out_an_outage(server, monkeypatch, capsys):
    monkeypatch.setattr("shopbench.storage.disks.s3.ATTEMPTS", 1)
    monkeypatch.setattr("shopbench.pipeline.driver.saver._SAVE_SECONDS", 0.05)
    append, cut = Store.append, {"instances", "runs"}
    with Proxy(server.get_host_and_port()[1]) as proxy:

        def cut_once(store, table, rows):
            if table in cut:
                cut.remove(table)
                proxy.cut()
            try:
                append(store, table, rows)
            finally:
                proxy.mend()

        monkeypatch.setattr(Store, "append", cut_once)
        monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{proxy.port}")
        Path("c.toml").write_text(CAMPAIGN)
        shopbench.run("c.toml", STORE, inline=True, report=False)
        assert [shopbench.scan(STORE, table).collect().height for table in ("instances", "runs")] == [3, 6]
    assert capsys.readouterr().err.count("Saving is tried again") == 2


def test_a_missing_bucket_and_a_dead_server_are_named(server, monkeypatch):
    monkeypatch.setattr("shopbench.storage.disks.s3.ATTEMPTS", 1)
    with pytest.raises(StoreError, match="the bucket does not exist"):
        Store.create("s3://absent/study")
    server.stop()
    with pytest.raises(StoreError, match="cannot be reached"):
        Store.create(STORE)
