"""Ctrl-C and SIGTERM: both stop a campaign, and neither may cut a write or a clean-up short."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_STOPS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def handling(handler: Callable[[int, Any], None]) -> Iterator[None]:
    """Only the main thread can take signals; on another this does nothing."""
    stops = _STOPS if threading.current_thread() is threading.main_thread() else ()
    before = {stop: signal.signal(stop, handler) for stop in stops}
    try:
        yield
    finally:
        for stop, previous in before.items():
            signal.signal(stop, signal.SIG_DFL if previous is None else previous)


@contextmanager
def postponed() -> Iterator[list[int]]:
    """Collect the signals that arrive inside the block, and deliver the first at its end."""
    arrived: list[int] = []
    with handling(lambda number, _: arrived.append(number)):
        yield arrived
    if arrived:
        signal.raise_signal(arrived[0])


def interrupt(number: int, frame: Any) -> None:
    """A handler that makes SIGTERM act as Ctrl-C does."""
    raise KeyboardInterrupt
