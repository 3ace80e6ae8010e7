"""Small stores whose every number a test chooses."""

import json
import random
from datetime import UTC, datetime, timedelta

import pyarrow as pa

from shopbench.problems import PROBLEMS
from shopbench.storage.schema import TABLES
from shopbench.storage.store import Store

HOSTILE = ["<script>alert(1)</script>", "=1+1", "a_b&c", "[bold]", "</script><img src=x>", "a|b\\c\"'"]


def append(store, table, rows):
    store.append(table, pa.Table.from_pylist(rows, TABLES[table][0]))


def write_store(
    folder,
    objectives,
    *,
    first_release=False,
    name="study",
    problem="makespan",
    instances=(),
    settings=None,
    **definition,
):
    """Add a campaign and its runs to a store, and give the folder.

    `objectives` maps each label to a list with an entry per instance: an objective, a status, a dict of
    columns, None for a run yet to come, or a list of these for several seeds. `instances` lists each
    instance's columns, and `settings` maps a label to its name, version, parameters or algorithm_id. The
    `first_release` recorded no plan.
    """
    store = Store.create(folder)
    count = max(map(len, objectives.values()))
    described = [_instance(index, **(instances[index] if instances else {})) for index in range(count)]
    algorithms = [
        {
            "label": label,
            "algorithm_id": f"id {label}",
            "name": label.partition("[")[0],
            "version": "1",
            "parameters": {},
        }
        | (settings or {}).get(label, {})
        for label in objectives
    ]
    started = store.scan("campaigns").collect().height
    campaign = {"campaign_id": f"{name} {started}", "problem": problem}
    runs = [
        _run(campaign, algorithm, instance, seed, outcome)
        for algorithm in algorithms
        for instance, entry in zip(described, objectives[algorithm["label"]], strict=False)
        for seed, outcome in enumerate(entry if isinstance(entry, list) else [entry])
    ]
    campaign |= {
        "name": name,
        "maximise": problem == "jit-count",
        "definition": json.dumps(definition),
        "algorithms": json.dumps(algorithms),
        "planned_instances": count,
        "planned_runs": len(runs),
        "started_at": datetime(2026, 1, 1, tzinfo=UTC) + timedelta(days=started),
    }
    if not first_release:
        campaign["plan_id"] = plan_id = campaign["campaign_id"]
        entries = [
            row | {"plan_id": plan_id, "entry_id": f"{plan_id} {row['instance']}"} for row in described
        ]
        append(store, "plans", entries)
        campaign["problem_id"] = None if problem in PROBLEMS else problem
    append(store, "campaigns", [campaign])
    append(store, "instances", described)
    append(
        store,
        "environments",
        [
            {"environment_id": name, "cpu": cpu, "shopbench": release}
            for name, cpu, release in (
                ("fast", "fast", "0.1.0"),
                ("slow", "slow", "0.1.0"),
                ("later", "fast", "0.3.0"),
            )
        ],
    )
    append(store, "runs", [run for run in runs if run])
    return folder


def _instance(index, factors=None, best_known=None, **columns):
    name = columns.get("instance", f"i{index}")
    row = {
        "instance_id": f"id {name}",
        "instance": name,
        "source": "made",
        "jobs": 5,
        "machines": 2,
        "decimals": 0,
    }
    return row | columns | {"factors": json.dumps(factors or {}), "best_known": json.dumps(best_known or {})}


def _run(campaign, algorithm, instance, seed, outcome):
    if outcome is None:
        return None
    if not isinstance(outcome, dict):
        outcome = {"status": outcome} if isinstance(outcome, str) else {"objective": outcome}
    return {
        **campaign,
        **{column: instance[column] for column in ("instance", "instance_id", "jobs", "machines")},
        "run_id": f"{campaign['problem']} {algorithm['algorithm_id']} {instance['instance']} {seed}",
        "algorithm": algorithm["label"],
        "algorithm_id": algorithm["algorithm_id"],
        "algorithm_name": algorithm["name"],
        "algorithm_version": algorithm["version"],
        "parameters": json.dumps(algorithm["parameters"]),
        "cpus": 1,
        "seed": seed,
        "status": "feasible",
        "cpu_seconds": 1.0,
        "wall_seconds": 1.0,
        "environment_id": "fast",
        "finished_at": datetime(2026, 1, 1, tzinfo=UTC),
        **outcome,
    }


def proved(objective):
    return {"objective": objective, "bound": objective, "status": "optimal"}


def rich_store(folder, labels, count=24):
    """A store that fills every section of a report: classes, a parameter, traces, failures and a paper."""
    draw = random.Random(1)

    def run(place, index):
        objective = round(1000 * (1 + 0.1 * (place + 1) ** 0.7 * draw.uniform(0.4, 1.6)))
        seconds = (1 + index % 3) * draw.uniform(0.8, 1.2) * 2 / (1 + place * (1 + place % 3)) ** 1.5
        trace = {
            "trace_seconds": [seconds / 50, seconds / 9, seconds / 2],
            "trace_objectives": [2 * objective, objective + 90, objective],
        }
        return {"objective": objective, "cpu_seconds": seconds, "wall_seconds": seconds, **trace}

    objectives = {label: [run(place, index) for index in range(count)] for place, label in enumerate(labels)}
    if len(labels) > 3:
        objectives[labels[-1]][:2] = ["unsupported", {"status": "error", "message": HOSTILE[0]}]
    instances = [
        {
            "jobs": 10 * (1 + index % 3),
            "machines": 5 * (1 + index % 2),
            "factors": {labels[0]: labels[index // 6 % min(len(labels), 2)]},
        }
        for index in range(count)
    ]
    settings = {
        label: {"parameters": {"k": int(label[7:-1])}}
        for place, label in enumerate(labels)
        if label.startswith("grid[")
    }
    published = [
        {
            "source": labels[0],
            "measure": measure,
            "where": where,
            "values": {label: 1.0 + 6 * place for place, label in enumerate(labels)},
        }
        for measure, where in (("arpd", {}), ("arpd", {"jobs": 10}), ("act", {}))
    ]
    return write_store(
        folder,
        objectives,
        name=labels[0],
        instances=instances,
        settings=settings,
        published=published,
        description=labels[-1],
    )
