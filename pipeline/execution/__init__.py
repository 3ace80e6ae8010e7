"""Doing the work. The driver sends batches to a pool: its own thread, or tasks on Ray."""
