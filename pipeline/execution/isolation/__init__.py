"""Doing the runs in a watched child process, so that a crash, a hang or a leak costs one run."""
