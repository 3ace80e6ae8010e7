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

from ..shop import LineShop

Singles = NDArray[np.float32]


class Guide(NamedTuple):
    idle: Singles  # depth × side × machines: the price of idle time
    margins: Singles  # by depth
    gap: Singles  # by depth: the price of a squared excess
    merits: Singles  # side × jobs
    merit: Singles  # by depth: the price of merit


def new_guide(shop: LineShop) -> Guide:
    """The constants were fitted on generated instances of 50 to 500 jobs and 10 to 40 machines."""
    times, lines = shop.times, [end - first for first, end in pairwise(shop.edges.tolist())]
    jobs, machines = times.shape
    size, length = np.clip(jobs / 100, 0.2, 8), np.clip((max(lines) + 1) / 20, 0.25, 2.5)
    left = 1 - np.arange(jobs) / jobs  # the share of jobs still free, by depth
    places = np.array([stage / line for line in lines for stage in range(line)] + [1.0])

    distances = 3.5 * size**0.3 * length**0.2 * np.stack([places, 1 - places])
    urgency = 0.48 * length**0.5 * left ** (0.65 / length**0.6)
    idle = np.multiply.outer(urgency, np.exp(-(distances**1.55)) + 0.001)
    margins = (times.mean() or 1) * (0.85 + 0.4 * size) * length**0.4 * (1 + 0.1 * left)
    gap = (2.7 * size**0.8 / length**1.3) ** (left - 0.5) / margins
    rise = 0.48 * size**-0.25 * length**0.9 * (times * (places - places.mean())).sum(axis=1)
    bulk = 0.035 * times.sum(axis=1) + 0.045 * machines * times.std(axis=1)
    merits = np.stack([bulk + rise, bulk - rise])
    parts = idle, margins, gap, merits - merits.mean(axis=1, keepdims=True), left ** (0.8 * size**0.25)
    return Guide(*(part.astype(np.float32) for part in parts))
