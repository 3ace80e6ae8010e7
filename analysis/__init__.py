"""Rankings, statistics, charts and the report."""
