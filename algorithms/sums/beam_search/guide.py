"""How much the beam search weighs each of its prices."""

from typing import NamedTuple


class GuideWeights(NamedTuple):
    """Weights for one objective. The two softnesses are in mean processing times."""

    idle: float  # on the price of idle time
    work: float  # on the price of processing time
    path_softness: float
    date_softness: float
    evenness: float  # the share of each price that is spread evenly over the machines
    idle_floor: float  # what idle time costs besides, for each job left
    tilt: float  # how much more that is on the first machine, and less on the last
    early_idle: float = 0.0  # in place of `idle` and `work` where a delay is a gain
    early_work: float = 0.0


# Fitted by an evolution strategy on generated instances of 100 and 120 jobs.
GUIDES = {
    "flowtime": GuideWeights(1.3, 0.12, 0.25, 1.0, 0.58, 0.4, 1.5),
    "tardiness": GuideWeights(0.8, 0.26, 0.47, 4.8, 0.5, 0.04, 0.5),
    "earliness-tardiness": GuideWeights(1.1, 0.2, 0.65, 2.2, 0.38, 0.025, 1.15, 0.75, 1.8),
}
