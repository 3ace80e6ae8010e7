"""The shop rules and the objectives that problems are composed of."""
