"""Rankings, statistics, charts and the report. Each folder here imports only those before it.

The order is wording, reading, ranking, statistics, text, charts, comparison, and then report and export.
"""
