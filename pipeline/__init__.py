"""Campaigns: their files, planning, Prefect flows and execution on Ray."""
