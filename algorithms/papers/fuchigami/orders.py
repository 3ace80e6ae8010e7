"""Step 1 of every heuristic: the two priority rules. Ties go to the job with less processing."""

import numpy as np

from ....problems import Instance, Ints


def earliest_due_date(instance: Instance) -> Ints:
    assert instance.due_dates is not None
    return np.lexsort((instance.processing_times.sum(axis=1), instance.due_dates))


def minimum_slack(instance: Instance) -> Ints:
    assert instance.due_dates is not None
    totals = instance.processing_times.sum(axis=1)
    return np.lexsort((totals, instance.due_dates - totals))
