"""A user's code: the files that travel with it, what else it loads, and importing it afresh."""
