"""A way to a server on loopback that can be slow, or cut."""

import socket
import time
from contextlib import suppress
from threading import Thread
from typing import Self


class Proxy:
    """Listens on `port`. What a client sends after each answer is held back for `delay` seconds."""

    def __init__(self, target: int, delay: float = 0.0) -> None:
        self._target, self._delay, self._is_cut = target, delay, False
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._open: set[socket.socket] = set()
        self.port = self._listener.getsockname()[1]

    def __enter__(self) -> Self:
        Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.cut()
        _shut(self._listener)
        self._listener.close()

    def cut(self) -> None:
        """End every connection, and each new one at once."""
        self._is_cut = True
        for end in list(self._open):
            _shut(end)

    def mend(self) -> None:
        self._is_cut = False

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                Thread(target=self._serve, args=[self._listener.accept()[0]], daemon=True).start()

    def _serve(self, client: socket.socket) -> None:
        with suppress(OSError), client, socket.create_connection(("127.0.0.1", self._target)) as server:
            self._open |= {client, server}
            if not self._is_cut:
                speaker = [server]
                answers = Thread(target=self._pass, args=[server, client, speaker, 0], daemon=True)
                answers.start()
                self._pass(client, server, speaker, self._delay)
                answers.join()
            self._open -= {client, server}

    def _pass(
        self, source: socket.socket, sink: socket.socket, speaker: list[socket.socket], delay: float
    ) -> None:
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(1 << 16):
                if speaker[0] is not source:
                    speaker[0] = source
                    time.sleep(delay)
                sink.sendall(data)
        _shut(sink)


def _shut(end: socket.socket) -> None:
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
