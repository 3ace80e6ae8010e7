"""What can go wrong with a store that the user named correctly."""


class StoreError(OSError):
    """The store could not be read or written. What it held before is unchanged."""


class UnreachableError(StoreError):
    """The cause, which the message's first sentence gives, may pass: a cut in the network, or a server's fault."""


class DamagedFileError(StoreError):
    """A file of the store is not as it was written."""

    def __init__(self, path: str, fault: str) -> None:
        super().__init__(
            f"{path} is damaged: {fault}. Restore it from a copy, or move it out of the store "
            "and run its campaign again, which redoes only what is missing."
        )
        self.path, self.fault = path, fault

    def __reduce__(self) -> tuple[type["DamagedFileError"], tuple[str, str]]:
        return type(self), (self.path, self.fault)
