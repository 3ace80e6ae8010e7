"""Hosts in network namespaces on one bridge, from which nothing leaves the machine. This needs root."""

import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import count

ADDRESS = "10.77.0.1"  # of the process that makes the bridge


def isolated(module: str, *arguments: object) -> list[str]:
    """The command that runs a module in a network namespace of its own."""
    inside = ["sh", "-c", 'ip link set lo up && exec "$@"', "isolated"]
    return ["unshare", "--net", *inside, sys.executable, "-m", module, *map(str, arguments)]


def _ip(words: str, *prefix: str) -> None:
    subprocess.run([*prefix, "ip", *words.split()], check=True)


class Host:
    """`prefix` runs a command on it."""

    def __init__(self, number: int, holder: int) -> None:
        self.address, self._link = f"10.77.0.{number}", f"host{number}"
        self.prefix = ["nsenter", f"--net=/proc/{holder}/ns/net"]
        _ip(f"link add {self._link} type veth peer name eth0 netns {holder}")
        _ip(f"link set {self._link} master bridge0 up")
        for words in "link set lo up", f"address add {self.address}/24 dev eth0", "link set eth0 up":
            _ip(words, *self.prefix)

    def cut(self) -> None:
        """Its packets vanish, and neither side is told."""
        _ip(f"link set {self._link} down")

    def mend(self) -> None:
        _ip(f"link set {self._link} up")


@contextmanager
def network() -> Iterator[Iterator[Host]]:
    """Makes the bridge, with no default route. Gives as many hosts as are asked for."""
    if [name for _, name in socket.if_nameindex() if name.startswith(("eth", "en", "wl"))]:
        raise RuntimeError("This makes a network of its own. Start it through `isolated`.")
    _ip("link add bridge0 address 02:00:00:00:00:01 type bridge")
    _ip("link add spare type veth peer name spare-end")  # so that the bridge keeps its carrier
    for words in "spare master bridge0", "spare-end", "bridge0":
        _ip(f"link set {words} up")
    _ip(f"address add {ADDRESS}/24 dev bridge0")
    with ExitStack() as stack:

        def host(number: int) -> Host:
            command = ["unshare", "--net", "sh", "-c", "echo; read line"]
            holder = stack.enter_context(
                subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            )
            holder.stdout.readline()
            return Host(number, holder.pid)

        yield map(host, count(2))
