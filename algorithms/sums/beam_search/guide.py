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
# `python -m benchmarks.fitting PROBLEM` fits them again.
GUIDES = {
    "flowtime": GuideWeights(
        idle=1.3, work=0.12, path_softness=0.25, date_softness=1.0, evenness=0.58, idle_floor=0.4, tilt=1.5
    ),
    "tardiness": GuideWeights(
        idle=0.8, work=0.26, path_softness=0.47, date_softness=4.8, evenness=0.5, idle_floor=0.04, tilt=0.5
    ),
    "earliness-tardiness": GuideWeights(
        idle=1.1,
        work=0.2,
        path_softness=0.65,
        date_softness=2.2,
        evenness=0.38,
        idle_floor=0.025,
        tilt=1.15,
        early_idle=0.75,
        early_work=1.8,
    ),
}
