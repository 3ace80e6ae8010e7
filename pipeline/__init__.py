"""Campaigns, stage by stage. Each folder here imports only those before it.

The order is definition, execution, planning and services, driver, flow, run and compile.
"""
