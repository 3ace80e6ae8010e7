"""A store under an `s3://` prefix, configured by the usual AWS variables, files and roles."""

import os
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO

from pyarrow import fs

from ..problems import InputError
from .folders import Entry, Folder

ATTEMPTS = 8  # with waits that double, about six seconds in all
_CHUNK_BYTES = 16 << 20


class S3Folder(Folder):
    def __init__(self, location: str) -> None:
        self._root = "/".join(filter(None, location.partition("://")[2].split("/")))
        if not self._root or set(self._root.partition("/")[0]) & set("@:") or "?" in self._root:
            raise InputError(
                "An S3 store is written s3://bucket/prefix. "
                "Give keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and a server in AWS_ENDPOINT_URL."
            )
        self.location = f"s3://{self._root}"
        self._endpoint = _variable("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")
        self._files = fs.S3FileSystem(
            region=self._region(),
            endpoint_override=self._endpoint,
            connect_timeout=5,
            request_timeout=60,
            retry_strategy=fs.AwsDefaultS3RetryStrategy(ATTEMPTS),
            allow_delayed_open=True,
        )

    def entries(self, subfolder: str) -> list[Entry]:
        selector = fs.FileSelector(f"{self._root}/{subfolder}", allow_not_found=True, recursive=True)
        with self._reading():
            found = self._files.get_file_info(selector)
        return [
            Entry(file.path.removeprefix(f"{self._root}/"), file.size, file.mtime.timestamp())
            for file in found
            if file.is_file
        ]

    def open(self, name: str) -> IO[bytes]:
        path = f"{self._root}/{name}"
        with self._reading():
            copy = TemporaryFile(buffering=0)  # noqa: SIM115
            try:
                with (
                    self._files.open_input_file(path) as source,
                    open(copy.fileno(), "wb", closefd=False) as sink,
                ):
                    while chunk := source.read(_CHUNK_BYTES):
                        sink.write(chunk)
                copy.seek(0)
            except OSError as error:
                copy.close()
                if "NO_SUCH_KEY" in str(error):  # deleted between two requests
                    raise FileNotFoundError(path) from error
                raise
            return copy

    def write(self, name: str, content: bytes) -> None:
        # The upload happens at the close. pyarrow's copy_files would swallow its failure.
        with (
            self._writing(),
            self._files.open_output_stream(f"{self._root}/{name}", compression=None) as sink,
        ):
            sink.write(content)

    def delete(self, name: str) -> None:
        with self._writing(), suppress(FileNotFoundError):
            self._files.delete_file(f"{self._root}/{name}")

    def _region(self) -> str:
        if region := _variable("AWS_REGION", "AWS_DEFAULT_REGION"):
            return region
        if self._endpoint:
            return "us-east-1"
        with self._reading():
            return str(fs.resolve_s3_region(self._root.partition("/")[0]))

    def _cause(self, error: OSError) -> str:
        text = super()._cause(error)
        if "NETWORK_CONNECTION" in text:
            return f"{self._endpoint or 'S3'} cannot be reached ({text.rpartition('operation: ')[2]})"
        if "NO_SUCH_BUCKET" in text:
            return "the bucket does not exist"
        if "ACCESS_DENIED" in text:
            return "access is denied; check the AWS keys or role, and the bucket's policy"
        return text


def _variable(*names: str) -> str | None:
    return next(filter(None, map(os.environ.get, names)), None)
