"""Trials of deploy/ and of the store against the real services, which Debian packages. They need root."""
