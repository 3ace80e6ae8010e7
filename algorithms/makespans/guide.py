"""What the beam prefers: the weighted-idle and gap guides of Libralesso et al. (2022), machine by machine.

A partial schedule's score, which should be low, has three parts:

- Weighted idle time. It counts most on the machines that a side reaches first, where it was avoidable.
- The gap. A machine whose bound comes within a margin of the best makespan known pays that excess, squared.
- The merit of the jobs placed. As in Palmer's rule, a job whose times rise along the line suits the front.
  Long and uneven jobs are best placed while there is still a choice.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .shop import Shop

Singles = NDArray[np.float32]


class Guide(NamedTuple):
    idle: Singles  # depth × side × machines: the price of idle time
    margins: Singles  # by depth
    gap: Singles  # by depth: the price of a squared excess
    merits: Singles  # side × jobs
    merit: Singles  # by depth: the price of merit


def new_guide(shop: Shop) -> Guide:
    """The constants were fitted by an evolution strategy on generated instances of many sizes."""
    times, lines = shop.times, [end - first for first, end in pairwise(shop.edges.tolist())]
    jobs, machines = times.shape
    size, length = np.clip(jobs / 100, 0.2, 8), np.clip((max(lines) + 1) / 20, 0.25, 3)
    left = 1 - np.arange(jobs) / jobs  # the share of jobs still free, by depth
    places = np.array([stage / line for line in lines for stage in range(line)] + [1.0])

    nearness = np.exp(-7 * size**0.39 * length**0.26 * np.stack([places, 1 - places])) + 0.002
    idle = np.multiply.outer(0.43 * size**0.2 * length**0.35 * left**0.63, nearness)
    margins = 3.07 * (times.mean() or 1) * length**0.76 * (1 + 0.3 * size**1.1 * left)
    rise = 0.21 * (times * (places - places.mean())).sum(axis=1)
    bulk = 0.027 * times.sum(axis=1) + 0.029 * machines * times.std(axis=1)
    merits = np.stack([bulk + rise, bulk - rise])
    parts = (
        idle,
        margins,
        np.exp(0.66 * (0.5 - left)) / margins,
        merits - merits.mean(axis=1, keepdims=True),
        left**1.1 * size**-0.45 * length**0.2,
    )
    return Guide(*(part.astype(np.float32) for part in parts))
