"""Using the user's Prefect server, or starting one that is private to this process."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection
from pathlib import Path

from . import environment, prefect_database, prefect_server, unless_set
from .signals import postponed

_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",  # the driver prints progress and errors itself
}
_START_SECONDS = 300
_DRAIN_SECONDS = 5


@contextmanager
def prefect_api() -> Iterator[Callable[[], None]]:
    """Gives a function that returns once flows can run, so that Ray can start meanwhile."""
    with ExitStack() as stack:
        stack.enter_context(environment(unless_set(_DEFAULTS)))
        if _user_has_server():
            stack.callback(_drain)
            yield _require_answer
            return
        stack.enter_context(environment({name: _with_loopback(name) for name in ("NO_PROXY", "no_proxy")}))
        password = f"shopbench:{secrets.token_hex(32)}"
        url, wait = stack.enter_context(private_server(password))

        def connect() -> None:
            from prefect import settings

            wait()
            updates = {settings.PREFECT_API_URL: url, settings.PREFECT_API_AUTH_STRING: password}
            stack.enter_context(
                settings.temporary_settings(updates, restore_defaults={settings.PREFECT_API_KEY})
            )
            stack.callback(_drain)

        yield connect


def _user_has_server() -> bool:
    """Importing Prefect delays the start of a server, so its settings are asked only if any file has some."""
    if os.environ.get("PREFECT_API_URL"):
        return True
    home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser()
    profiles = os.environ.get("PREFECT_PROFILES_PATH") or home / "profiles.toml"
    if "prefect" not in sys.modules and not any(
        Path(name).exists() for name in (profiles, ".env", "prefect.toml", "pyproject.toml")
    ):
        return False
    from prefect.settings import get_current_settings

    return bool(get_current_settings().api.url)


def _require_answer() -> None:
    from prefect import get_client

    try:
        with get_client(sync_client=True) as client:
            client.read_flow_runs(limit=1)
    except Exception as error:
        raise ConnectionError(
            f"The Prefect server at PREFECT_API_URL cannot be used: {error}\n"
            "Check the address and its password or key, or unset it to use a temporary server."
        ) from error


def _with_loopback(name: str) -> str:
    return ",".join(filter(None, [os.environ.get(name) or os.environ.get(name.swapcase()), "127.0.0.1"]))


@contextmanager
def private_server(password: str) -> Iterator[tuple[str, Callable[[], None]]]:
    """The server's URL, and a function that waits for it. It inherits a socket that is bound already."""
    folder = Path(tempfile.mkdtemp(prefix="shopbench-prefect-"))
    restored = prefect_database.restore(folder)
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    settings = {"PREFECT_HOME": str(folder), "PREFECT_SERVER_API_AUTH_STRING": password}
    with socket.create_server(("127.0.0.1", 0)) as listener, (folder / "log").open("wb") as log:
        port = listener.getsockname()[1]
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", prefect_server.__name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            pass_fds=[listener.fileno()],
            cwd=folder,
            env=inherited | _DEFAULTS | settings,
            start_new_session=True,
        )

    def wait() -> None:
        connection = HTTPConnection("127.0.0.1", port, timeout=_START_SECONDS)
        try:
            connection.request("GET", "/api/health")
            connection.getresponse().read()
        except OSError as error:
            said = (folder / "log").read_text(errors="replace")[-2000:]
            raise ConnectionError(f"The temporary Prefect server did not start: {error}\n{said}") from error
        finally:
            connection.close()
        if not restored:
            prefect_database.keep(folder)

    try:
        yield f"http://127.0.0.1:{port}/api", wait
    finally:
        with postponed():
            server.kill()
            server.communicate()
            shutil.rmtree(folder, ignore_errors=True)


def _drain() -> None:
    """Prefect sends logs and events from threads, and at exit waits for them, even if the server is gone."""
    from prefect._internal.concurrency.services import _active_services
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    workers = (APILogWorker, EventsWorker)
    with ThreadPoolExecutor() as pool:  # on a thread with an event loop, as in a notebook, it would not wait
        list(pool.map(lambda worker: worker.drain_all(timeout=_DRAIN_SECONDS), workers))
    for service in list(_active_services):
        if isinstance(service, workers) and service._stopped and service._loop and service._done_event:
            service._loop.call_soon_threadsafe(service._done_event.set)  # which the exit waits for
