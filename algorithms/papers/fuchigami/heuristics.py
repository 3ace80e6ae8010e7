"""Section 4: the ten constructive heuristics, as five procedures on two initial orders."""

import numpy as np

from ....problems import Instance, Ints, Solution
from ...registry import algorithm
from .neighbourhoods import Search, best_move, new_search, search_insertions, search_permutations
from .orders import earliest_due_date, minimum_slack
from .timing import adjust, adjusted_solution


@algorithm("h1", "jit-count")
def h1(instance: Instance) -> Solution:
    """NEH insertion from the due-date order."""
    return _insertion(new_search(instance), earliest_due_date(instance))


@algorithm("h2", "jit-count")
def h2(instance: Instance) -> Solution:
    """Append jobs by due date, and search both neighbourhoods after each."""
    return _growing_search(new_search(instance), earliest_due_date(instance))


@algorithm("h3", "jit-count")
def h3(instance: Instance) -> Solution:
    """NEH insertion from the slack order."""
    return _insertion(new_search(instance), minimum_slack(instance))


@algorithm("h4", "jit-count")
def h4(instance: Instance) -> Solution:
    """Append jobs by slack, and search both neighbourhoods after each."""
    return _growing_search(new_search(instance), minimum_slack(instance))


@algorithm("h5", "jit-count")
def h5(instance: Instance) -> Solution:
    """Hodgson's rule on the due-date order: move each tardy job to the end."""
    return _hodgson(new_search(instance), earliest_due_date(instance), improve=False)


@algorithm("h6", "jit-count")
def h6(instance: Instance) -> Solution:
    """H5, and then one search of both neighbourhoods."""
    return _hodgson(new_search(instance), earliest_due_date(instance), improve=True)


@algorithm("h7", "jit-count")
def h7(instance: Instance) -> Solution:
    """Hodgson's rule on the slack order: move each tardy job to the end."""
    return _hodgson(new_search(instance), minimum_slack(instance), improve=False)


@algorithm("h8", "jit-count")
def h8(instance: Instance) -> Solution:
    """H7, and then one search of both neighbourhoods."""
    return _hodgson(new_search(instance), minimum_slack(instance), improve=True)


@algorithm("h9", "jit-count")
def h9(instance: Instance) -> Solution:
    """Forward and backward reinsertion from the due-date order."""
    return _forward_backward(new_search(instance), earliest_due_date(instance))


@algorithm("h10", "jit-count")
def h10(instance: Instance) -> Solution:
    """Forward and backward reinsertion from the slack order."""
    return _forward_backward(new_search(instance), minimum_slack(instance))


def _insertion(search: Search, sequence: Ints) -> Solution:
    """Algorithm 2. A tie goes to the later position."""
    for last in range(1, len(sequence)):
        best_move(search, sequence, last + 1, last, (last, -1, -1), -1)
    return adjusted_solution(search.timer, sequence)


def _growing_search(search: Search, sequence: Ints) -> Solution:
    """Algorithm 3. On two jobs the neighbourhoods hold just the other order, which is step 2."""
    for length in range(2, len(sequence) + 1):
        search_insertions(search, sequence, length)
        search_permutations(search, sequence, length)
    return adjusted_solution(search.timer, sequence)


def _hodgson(search: Search, sequence: Ints, improve: bool) -> Solution:
    """Algorithms 6 and 7. A job is moved once, or the loop would never end."""
    timer, jobs = search.timer, len(sequence)
    for unmoved in range(jobs, 0, -1):
        adjust(timer, sequence, jobs)
        tardy = timer.adjusted[:unmoved] > timer.room[:unmoved]
        first = int(tardy.argmax())
        if not tardy[first]:
            break
        sequence = _moved_last(sequence, first)
    if improve:
        search_insertions(search, sequence, jobs)
        search_permutations(search, sequence, jobs)
    return adjusted_solution(timer, sequence)


def _forward_backward(search: Search, sequence: Ints) -> Solution:
    """Algorithm 10."""
    jobs = len(sequence)
    best, position = adjust(search.timer, sequence, jobs), 0
    while position < jobs - 1:
        trial = _moved_last(sequence, position)
        if (value := adjust(search.timer, trial, jobs)) > best:
            sequence, best = trial, value
        else:
            position += 1
    while position > 0:
        if (value := best_move(search, sequence, jobs, position, (0, position, 1), best)) > best:
            best = value
        else:
            position -= 1
    return adjusted_solution(search.timer, sequence)


def _moved_last(sequence: Ints, position: int) -> Ints:
    return np.concatenate((sequence[:position], sequence[position + 1 :], sequence[position : position + 1]))
