"""Searching an algorithm's parameters: Optuna proposes candidates, and they race over a campaign's instances."""
