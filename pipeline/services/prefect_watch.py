"""Keeping in touch with a Prefect server during a flow run: progress goes there, and a cancellation comes back."""

from collections.abc import Callable
from contextvars import copy_context
from threading import Event, Lock, Thread
from typing import Any
from uuid import UUID

import httpx
from prefect import get_client, settings
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.actions import ArtifactCreate, ArtifactUpdate

_PERIOD_SECONDS = 5.0
# A server closes an idle connection after about as long, so one that was kept would often fail.
_HTTP_SETTINGS = {"timeout": 10.0, "limits": httpx.Limits(max_keepalive_connections=0)}


class Watch:
    """Asks the server every few seconds, on a thread of its own. `is_lost` says that the last try failed.

    Args:
        progress: Gives the share that is done and that in words, if there is any.
        on_cancel: Called when the flow run has been cancelled in Prefect.
        on_change: Called with the error when the server is lost, and with None when it is back.
    """

    def __init__(
        self,
        progress: Callable[[], tuple[float, str] | None],
        on_cancel: Callable[[], None],
        on_change: Callable[[Exception | None], None],
    ) -> None:
        self._progress, self._on_cancel, self._on_change = progress, on_cancel, on_change
        self.flow_run: UUID | None = None
        self.is_lost = False
        self._artifact: UUID | None = None
        self._shown: tuple[float, str] | None = None
        self._showing, self._closed = Lock(), Event()
        Thread(target=copy_context().run, args=[self._watch], name="shopbench-watch", daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def show_progress(self, client: SyncPrefectClient) -> None:
        with self._showing:
            if not (latest := self._progress()) or latest == self._shown:
                return
            facts: dict[str, Any] = {"data": round(100 * latest[0], 1), "description": latest[1]}
            if self._artifact:
                client.update_artifact(self._artifact, ArtifactUpdate(**facts))
            else:
                new = ArtifactCreate(
                    key="shopbench-progress", type="progress", flow_run_id=self.flow_run, **facts
                )
                self._artifact = client.create_artifact(new).id
            self._shown = latest

    def _watch(self) -> None:
        with (
            settings.temporary_settings({settings.PREFECT_CLIENT_MAX_RETRIES: 0}),
            get_client(_HTTP_SETTINGS, sync_client=True) as client,
        ):
            while not self._closed.wait(_PERIOD_SECONDS):
                try:
                    self._ask(client)
                except Exception as error:
                    self._note(error)
                else:
                    self._note(None)

    def _ask(self, client: SyncPrefectClient) -> None:
        if self.flow_run is None:
            client.read_flow_runs(limit=1)
            return
        state = client.read_flow_run(self.flow_run).state
        if state and (state.is_cancelling() or state.is_cancelled()) and not self._closed.is_set():
            self._on_cancel()
        self.show_progress(client)

    def _note(self, error: Exception | None) -> None:
        if self.is_lost != (error is not None) and not self._closed.is_set():
            self.is_lost = error is not None
            self._on_change(error)
