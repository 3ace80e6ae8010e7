"""An instance as a row of the store's `instances` table, and back."""

import json
from collections.abc import Mapping, Sequence
from hashlib import blake2b
from typing import Any

import numpy as np

from ..problems import Instance

_AS_THEY_ARE = (
    "due_dates",
    "earliest_due_dates",
    "weights",
    "lines",
    "job_names",
    "machine_names",
    "decimals",
)


def stored_id(instance: Instance, labels: Sequence[str] = ()) -> str:
    """The instance's id, which also covers these of its labels where a problem's objective depends on them."""
    if not (values := {label: value for label in labels if (value := getattr(instance, label))}):
        return instance.id
    plain = {label: dict(value) if isinstance(value, Mapping) else value for label, value in values.items()}
    return blake2b(f"{instance.id} {_json(plain, sort_keys=True)}".encode(), digest_size=16).hexdigest()


def instance_row(
    instance: Instance, source: str, recipe_id: str | None = None, id_labels: Sequence[str] = ()
) -> dict[str, Any]:
    """A row for `pyarrow.Table.from_pylist`."""
    return {
        "instance_id": stored_id(instance, id_labels),
        "id_labels": list(id_labels) or None,
        "instance": instance.name,
        "source": source,
        "recipe_id": recipe_id,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "factors": _json(instance.factors),
        "best_known": _json(instance.best_known),
        "processing_times": instance.processing_times.ravel(),
        **{field: getattr(instance, field) for field in _AS_THEY_ARE},
    }


def instance_from_row(row: Mapping[str, Any]) -> Instance:
    return Instance(
        np.reshape(row["processing_times"], (row["jobs"], row["machines"])),
        name=row["instance"],
        factors=json.loads(row["factors"] or "{}"),
        best_known=json.loads(row["best_known"] or "{}"),
        **{field: row[field] for field in _AS_THEY_ARE if row[field] is not None},
    )


def _json(values: Mapping[str, Any], sort_keys: bool = False) -> str:
    return json.dumps(dict(values), sort_keys=sort_keys, default=lambda value: np.asarray(value).tolist())
