"""The one process that takes a campaign through its stages, feeds the workers and writes the store."""
