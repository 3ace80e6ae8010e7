"""The objectives that a shop rule can be joined with. Solvers read their attributes, and never their names."""

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..errors import InputError
from ..instance import Instance, Ints, horizon


@dataclass(frozen=True)
class Objective:
    """The sum, or the greatest, of the jobs' costs. Called as `Problem.objective` is.

    A job costs its completion time, unless:

    Attributes:
        dated: It costs only the time by which it is after its due date,
        earliness: and also the time by which it is before.
        weighted: Its cost is multiplied by its weight.
        greatest: The costliest job counts, and not the sum.
    """

    name: str
    description: str
    dated: bool = False
    earliness: bool = False
    weighted: bool = False
    greatest: bool = False

    def __call__(self, instance: Instance, completions: Ints) -> int:
        costs = self._distances(instance, completions)
        if self.weighted:
            costs = costs * instance.weights
        return int(costs.max() if self.greatest else costs.sum())

    def require_range(self, instance: Instance) -> None:
        """Refuse an instance on which a weighted value could overflow. Without weights, none can."""
        if not self.weighted:
            return
        end, weight = horizon(instance), int(instance.weights.sum())
        longest = max(end, *(int(self._distances(instance, np.array([at])).max()) for at in (0, end)))
        if weight * longest > limits.OBJECTIVE:
            raise InputError(
                f"The {self.name.replace('-', ' ')} of {instance.name!r} could overflow: its weights add up "
                f"to {weight:,} and a job can cost {longest:,} for each, but the limit on their product is "
                f"{limits.OBJECTIVE:,}. Use smaller weights or a longer unit of time."
            )

    def _distances(self, instance: Instance, completions: Ints) -> Ints:
        if not self.dated:
            return completions
        assert instance.due_dates is not None
        lateness: Ints = completions - instance.due_dates
        return np.abs(lateness) if self.earliness else np.maximum(lateness, 0)


OBJECTIVES = {
    objective.name: objective
    for objective in (
        Objective("makespan", "the last completion time", greatest=True),
        Objective("flowtime", "the sum of completion times"),
        Objective("weighted-flowtime", "the weighted sum of completion times", weighted=True),
        Objective("tardiness", "total tardiness", dated=True),
        Objective("weighted-tardiness", "total weighted tardiness", dated=True, weighted=True),
        Objective("earliness-tardiness", "total earliness and tardiness", dated=True, earliness=True),
        Objective(
            "weighted-earliness-tardiness",
            "total weighted earliness and tardiness",
            dated=True,
            earliness=True,
            weighted=True,
        ),
    )
}
