"""Which of a store's runs belong in one comparison: one problem, and one campaign unless asked otherwise."""

import json
from collections import Counter
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import polars as pl

from ...problems import PROBLEMS, InputError, canonical, unknown_name
from ...storage.store import Store

Location = str | PathLike[str] | Store
Row = dict[str, Any]

_ORIGIN = (
    "algorithm",
    "algorithm_id",
    "algorithm_name",
    "algorithm_version",
    "campaign_id",
    "environment_id",
    "cpus",
    "iterations",
    "status",
)


@dataclass(frozen=True)
class Entrant:
    """An algorithm with its settings, under the label that the comparison shows."""

    label: str
    name: str
    version: str | None
    parameters: Row
    ids: tuple[str, ...]

    @property
    def family(self) -> str:
        """The label without its grid of parameters."""
        return self.label.partition("[")[0] if self.parameters else self.label


@dataclass(frozen=True)
class Study:
    """The part of a store that is compared.

    Attributes:
        campaigns: The latest version of each chosen campaign; none if the store describes no campaign.
        others: The latest version of every other campaign in the store.
        campaign_ids: Every version of the chosen campaigns.
        stored: The problem's runs at one moment, so that a running campaign cannot change them midway.
        origins: The number of the problem's runs (`runs`) by algorithm, campaign, environment and status.
        definition: The campaign file, if one campaign is chosen.
    """

    store: Store
    problem: str
    maximise: bool
    entrants: list[Entrant]
    campaigns: list[Row]
    others: list[Row]
    campaign_ids: list[str]
    stored: pl.LazyFrame
    origins: pl.DataFrame
    definition: Row = field(default_factory=dict)

    @property
    def name(self) -> str:
        return " + ".join(campaign["name"] for campaign in self.campaigns) or "All runs"

    @property
    def labels(self) -> dict[str, str]:
        """Each entrant's label, by algorithm id."""
        return {key: entrant.label for entrant in self.entrants for key in entrant.ids}

    def default(self, option: str) -> Any:
        """What the campaign's [ranking] table sets an option to, or None."""
        return (self.definition.get("ranking") or {}).get(option)

    def problem_runs(self) -> pl.LazyFrame:
        """Every run on this problem, whichever campaign made it.

        A user's own problem may have been edited under its name, so there only the entrants' runs count.
        """
        if self.problem in PROBLEMS:
            return self.stored
        return self.stored.filter(pl.col("algorithm_id").is_in(list(self.labels)))

    def runs(self) -> pl.LazyFrame:
        """The entrants' runs, under their present labels."""
        labels = self.labels
        chosen = self.problem_runs().filter(pl.col("algorithm_id").is_in(list(labels)))
        return chosen.with_columns(algorithm=pl.col("algorithm_id").replace_strict(labels, default=None))


def open_store(store: Location) -> Store:
    return store if isinstance(store, Store) else Store.open(store)


def choose_study(location: Location, campaign: str | None = None, problem: str | None = None) -> Study:
    """The named campaign, else every campaign on the named problem, else the campaign started last."""
    store = open_store(location)
    versions = store.scan("campaigns").collect().sort("started_at", descending=True, nulls_last=True)
    latest = versions.unique(["name", "problem"], keep="first", maintain_order=True).to_dicts()
    chosen = _choose_campaigns(latest, campaign, problem)
    problem = chosen[0]["problem"] if chosen else _choose_problem(store, problem)
    runs = store.scan("runs").filter(pl.col("problem") == problem)
    origins = runs.group_by(_ORIGIN).agg(runs=pl.len()).collect().sort(_ORIGIN)
    names = [row["name"] for row in chosen]
    return Study(
        store=store,
        problem=problem,
        maximise=chosen[0]["maximise"] if chosen else problem in PROBLEMS and PROBLEMS[problem].maximise,
        entrants=_planned_entrants(chosen) if chosen else _found_entrants(runs),
        campaigns=chosen,
        others=[row for row in latest if row not in chosen],
        campaign_ids=versions.filter(pl.col("name").is_in(names))["campaign_id"].to_list(),
        stored=runs,
        origins=origins,
        definition=json.loads(chosen[0]["definition"] or "{}") if len(chosen) == 1 else {},
    )


def _choose_campaigns(latest: list[Row], campaign: str | None, problem: str | None) -> list[Row]:
    if problem is not None:
        latest = [row for row in latest if canonical(row["problem"]) == canonical(problem)]
    if campaign is None:
        return latest if problem else latest[:1]
    if not (named := [row for row in latest if row["name"] == campaign]):
        where = f"for {problem} in this store" if problem else "in this store"
        raise unknown_name("campaign", campaign, [row["name"] for row in latest], where)
    return named[:1]


def _choose_problem(store: Store, problem: str | None) -> str:
    stored: list[str] = sorted(store.scan("runs").select("problem").unique().collect()["problem"])
    if not stored:
        raise InputError(f"{store.location} holds no runs yet.")
    if problem is None:
        if len(stored) > 1:
            raise InputError(f"{store.location} holds several problems. Choose one: {', '.join(stored)}.")
        return stored[0]
    if (found := {canonical(name): name for name in stored}.get(canonical(problem))) is None:
        raise unknown_name("problem", problem, stored, "in this store")
    return found


def _planned_entrants(campaigns: list[Row]) -> list[Entrant]:
    """The campaigns' algorithms. Two that differ but share a label are told apart by their campaign."""
    planned: dict[str, tuple[Row, str]] = {}
    for campaign in campaigns:
        for algorithm in json.loads(campaign["algorithms"]):
            planned.setdefault(algorithm["algorithm_id"], (algorithm, campaign["name"]))
    uses = Counter(algorithm["label"] for algorithm, _ in planned.values())
    return [
        Entrant(
            label=algorithm["label"] + (f" ({campaign})" if uses[algorithm["label"]] > 1 else ""),
            name=algorithm["name"],
            version=algorithm.get("version"),
            parameters=algorithm.get("parameters") or {},
            ids=(key,),
        )
        for key, (algorithm, campaign) in planned.items()
    ]


def _found_entrants(runs: pl.LazyFrame) -> list[Entrant]:
    """One entrant per label, for runs that no campaign describes."""
    described = pl.col("algorithm", "algorithm_name", "algorithm_version", "parameters").max()
    settings = runs.group_by("algorithm_id").agg(described).collect().sort("algorithm", "algorithm_id")
    return [
        Entrant(
            label=rows["algorithm"][0],
            name=rows["algorithm_name"][0],
            version=rows["algorithm_version"][0],
            parameters=json.loads(rows["parameters"][0] or "{}"),
            ids=tuple(rows["algorithm_id"]),
        )
        for rows in settings.partition_by("algorithm")
    ]
