"""Doing the work: in this process, or on Ray workers that each supervise a runner process."""
