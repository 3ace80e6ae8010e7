"""A study that also has the earlier versions of its algorithms."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import UTC, datetime

import polars as pl

from ...problems import InputError
from ...storage.starts import PlannedAlgorithm
from .entrants import with_version
from .study import Study

_NOT_YET = datetime.max.replace(tzinfo=UTC)


def with_versions(study: Study) -> Study:
    """A version is whatever had the same label at an earlier start, and has runs on the present instances.

    They are numbered by their first run, so going back to an earlier state keeps the numbers.
    """
    if len(study.campaigns) > 1:
        raise InputError(f"Versions are compared within one campaign, and this is {study.name}. Choose one.")
    [campaign] = study.campaigns
    present = {each.label: each for each in campaign.algorithms}
    known = {
        each.algorithm_id: each
        for start in reversed(study.history)
        if (start.name, start.problem, start.problem_id)
        == (campaign.name, campaign.problem, campaign.problem_id)
        for each in start.algorithms
        if each.label in present and each.algorithm_id not in study.labels
    }
    earlier = [_on_seeds_of(present[each.label], each) for each in known.values()]
    everything = replace(
        study.whole, campaigns=[replace(campaign, algorithms=[*campaign.algorithms, *earlier])]
    )
    began = dict(everything.runs().group_by("algorithm_id").agg(pl.col("finished_at").min()).collect().rows())
    earlier = [each for each in earlier if each.algorithm_id in began]
    ordered = sorted(
        [*earlier, *campaign.algorithms], key=lambda each: began.get(each.algorithm_id) or _NOT_YET
    )
    numbers, places = _numbers(ordered), {label: place for place, label in enumerate(present)}
    algorithms = [
        replace(each, label=with_version(each.label, number))
        if (number := numbers.get(each.algorithm_id))
        else each
        for each in sorted(ordered, key=lambda each: places[each.label])
    ]
    superseded = frozenset(each.algorithm_id for each in earlier)
    return replace(study, campaigns=[replace(campaign, algorithms=algorithms)], superseded=superseded)


def _on_seeds_of(present: PlannedAlgorithm, earlier: PlannedAlgorithm) -> PlannedAlgorithm:
    """Seeds that the campaign has dropped do not count, unless the version has no others."""
    shared = sorted(set(present.seeds or ()).intersection(earlier.seeds or present.seeds or ()))
    return replace(earlier, seeds=present.seeds) if shared else earlier


def _numbers(ordered: list[PlannedAlgorithm]) -> dict[str, int]:
    """By algorithm id, for the labels that have several versions. The settings of a grid share their numbers."""
    uses = Counter[tuple[object, ...]]()
    states: dict[str, dict[tuple[object, ...], list[str]]] = defaultdict(lambda: defaultdict(list))
    for each in ordered:
        uses[each.label, each.version, each.again] += 1
        state = each.version, each.again, uses[each.label, each.version, each.again]
        states[each.label.partition("[")[0]][state].append(each.algorithm_id)
    repeated = Counter(each.label for each in ordered)
    edited = {label.partition("[")[0] for label, count in repeated.items() if count > 1}
    return {
        key: number for stem in edited for number, ids in enumerate(states[stem].values(), 1) for key in ids
    }
