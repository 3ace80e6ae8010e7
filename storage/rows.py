"""An instance as a row of the store's `instances` table, and back."""

import json
from collections.abc import Mapping, Sequence
from hashlib import blake2b
from typing import Any

import numpy as np

from ..problems import Instance
from ..problems.fields import FIELDS
from ..problems.integers import narrowed

_AS_THEY_ARE = ("job_names", "machine_names", "decimals")


def stored_id(instance: Instance, labels: Sequence[str] = ()) -> str:
    """The instance's id, which also covers these of its labels where a problem's objective depends on them."""
    if not (values := {label: value for label in labels if (value := getattr(instance, label))}):
        return instance.id
    plain = {label: dict(value) if isinstance(value, Mapping) else value for label, value in values.items()}
    return blake2b(f"{instance.id} {_json(plain, sort_keys=True)}".encode(), digest_size=16).hexdigest()


def instance_row(
    instance: Instance, source: str, recipe_id: str | None = None, id_labels: Sequence[str] = ()
) -> dict[str, Any]:
    """A row for `instance_table`."""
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
        **{field: _flat(instance, field) for field in FIELDS},
        **{label: getattr(instance, label) for label in _AS_THEY_ARE},
    }


def instance_from_row(row: Mapping[str, Any]) -> Instance:
    """The row may lack the columns that were added after it was written."""
    given = {column: row[column] for column in (*FIELDS, *_AS_THEY_ARE) if row.get(column) is not None}
    for name, field in FIELDS.items():
        if name in given and len(field.axes) > 1:
            given[name] = np.reshape(given[name], [row[axis] for axis in field.axes])
    return Instance(
        name=row["instance"],
        factors=json.loads(row["factors"] or "{}"),
        best_known=json.loads(row["best_known"] or "{}"),
        **given,
    )


def _flat(instance: Instance, field: str) -> Any:
    if not isinstance(values := getattr(instance, field), np.ndarray):
        return values
    return (narrowed(values) if field == "setup_times" else values).ravel()


def _json(values: Mapping[str, Any], sort_keys: bool = False) -> str:
    return json.dumps(dict(values), sort_keys=sort_keys, default=lambda value: np.asarray(value).tolist())
