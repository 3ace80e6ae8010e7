"""The cost of every insertion of a job, one position in each lane."""
