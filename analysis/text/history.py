"""What else a store holds. None of it changes a ranking."""

from collections.abc import Iterator

import polars as pl

from ..reading.study import Study
from ..wording import counted, listing


def remarks_on_history(study: Study) -> list[str]:
    return [*_replaced_runs(study), *_other_campaigns(study)]


def _replaced_runs(study: Study) -> Iterator[str]:
    names, labels = {campaign.name for campaign in study.campaigns}, set(study.labels.values())
    replaced = {
        each.algorithm_id: each.label
        for start in study.history
        for each in start.algorithms
        if start.name in names and each.label in labels and each.algorithm_id not in study.labels
    }
    if not replaced:
        return
    counts = (
        study.stored.filter(pl.col("algorithm_id").is_in(list(replaced)))
        .group_by("algorithm_id")
        .len()
        .collect()
    )
    if len(counts):
        who = listing(sorted({replaced[key] for key in counts["algorithm_id"]}))
        runs = counted(int(counts["len"].sum()), "run")
        yield f"Left out: {runs} of an earlier version or setting of {who}. --versions ranks them too."


def _other_campaigns(study: Study) -> Iterator[str]:
    if study.others:
        others = listing(
            f"{start.name} ({'your own ' * bool(start.problem_id)}{start.problem})" for start in study.others
        )
        yield f"The store also holds {others}. Choose with --campaign, or join a problem's campaigns with --problem."
