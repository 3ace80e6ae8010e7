"""Instances in JSON: the fields of `Instance`, a matrix, a list of jobs, or several of any of these."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...problems import InputError
from .draft import FIELDS, NOUNS, Draft
from .headings import role_of, roles_of, words
from .numbers import Column, whole
from .options import Options, option
from .rows import Row, tidy
from .tabular.tables import read_table


class _Number(str):
    """A number as the file writes it, so that no decimal passes through binary."""


def looks_like_json(text: str) -> bool:
    return re.match(r'\s*(\{\s*["\'}/]|\[\s*[{"]|\[\s*\[\s*("|[-\d.]+\s*[,\]]))', text) is not None


def read_json(text: str, options: Options) -> list[Draft]:
    try:
        documents = list(_documents(text))
        drafts = _drafts(documents[0] if len(documents) == 1 else documents, "", options)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: this is not valid JSON: {error.msg}."
        ) from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply to be an instance.") from None
    return drafts


def _documents(text: str) -> Iterator[Any]:
    """One value, or one on each line."""
    decoder = json.JSONDecoder(
        parse_float=_Number, parse_int=_Number, parse_constant=str, object_pairs_hook=_object
    )
    end = 0
    while found := re.compile(r"\S").search(text, end):
        value, end = decoder.raw_decode(text, found.start())
        yield value


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"The key {key!r} stands twice in one object.")
        found[key] = value
    return found


def _cell(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else str(value)[:40]


def _all(values: Any, kind: type) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(each, kind) for each in values)


def _matrix_key(value: dict[str, Any]) -> str | None:
    timed = (key for key in value if role_of(key) == "time" or words(key) in ("matrix", "data"))
    return next((key for key in timed if _all(value[key], list)), None)


def _jobs_key(value: dict[str, Any]) -> str | None:
    tables = [
        key for key, each in value.items() if _all(each, dict) or _all(each, list) or isinstance(each, dict)
    ]
    known = [
        key
        for key in tables
        if role_of(key) in ("job", "time", "step") or words(key) in ("instances", "data")
    ]
    return known[0] if known else tables[0] if len(tables) == len(value) == 1 else None


def _drafts(value: Any, path: str, options: Options) -> list[Draft]:
    if isinstance(value, dict):
        if key := _matrix_key(value):
            return [_from_fields(value, key, path, options)]
        if (key := _jobs_key(value)) and not _is_column(value[key], value):
            drafts = _drafts(value[key], f"{path}{key}", options)
            for draft in drafts if len(drafts) == 1 else ():
                _add_fields({name: each for name, each in value.items() if name != key}, path, draft)
            return drafts
        if value and all(isinstance(each, dict) and _matrix_key(each) for each in value.values()):
            return _drafts([{"name": name} | each for name, each in value.items()], path, options)
    elif _all(value, dict) and all(_matrix_key(each) or _all(each.get("jobs"), dict) for each in value):
        return [
            draft for index, each in enumerate(value) for draft in _drafts(each, f"{path}[{index}].", options)
        ]
    return read_table(_rows(value, path), options)


def _is_column(value: Any, parent: dict[str, Any]) -> bool:
    """Whether it is one column of a data frame: {"job": {"0": "Gear", …}, "M1": {"0": 12, …}}."""
    return (
        isinstance(value, dict)
        and len(parent) > 1
        and all(isinstance(each, dict) and each.keys() == value.keys() for each in parent.values())
    )


def _rows(value: Any, path: str) -> list[Row]:
    """Lay lists and objects out as a table."""
    if _all(value, list):
        return tidy((f"{path}[{index}]", map(_cell, row)) for index, row in enumerate(value))
    if _all(value, dict):
        records = {f"{path}[{index}]": dict(_flat(each)) for index, each in enumerate(value)}
    elif isinstance(value, dict) and _all(list(value.values()), dict):
        records = {f"{path}.{name}": {"": name} | dict(_flat(each)) for name, each in value.items()}
    elif isinstance(value, dict) and _all(list(value.values()), list):
        return tidy((f"{path}.{name}", [name, *map(_cell, row)]) for name, row in value.items())
    else:
        raise InputError(
            f'Found no instance in {path or "the JSON"}. Give an object with "processing_times": a list for each job.'
        )
    keys = list(dict.fromkeys(key for record in records.values() for key in record))
    body = ((where, [record.get(key, "") for key in keys]) for where, record in records.items())
    return tidy([("the keys", keys), *body])


def _flat(record: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if _all(value, dict):  # operations: [{"machine": "Saw", "duration": 12}, …]
            for index, operation in enumerate(value):
                fields = {role_of(name): _cell(each) for name, each in operation.items()}
                machine = fields.get("machine")
                yield f"M{index + 1}" + (f" [{machine}]" if machine else ""), fields.get("time", "")
        elif isinstance(value, list) and len(value) == 2 and "window" in key.lower():
            yield from zip(("earliest due", "due"), map(_cell, value), strict=True)
        elif isinstance(value, list) and role_of(key) in ("time", "step", "job", "machine"):
            yield from ((f"M{index + 1}", _cell(each)) for index, each in enumerate(value))
        elif isinstance(value, dict):
            yield from _flat(value)
        else:
            yield key, _cell(value)


def _listed(values: Any, where: str) -> Column:
    if not isinstance(values, list) or not values:
        raise InputError(f"{where} must be a list with a value for each job.")
    return Column("", [_cell(each).strip() for each in values], lambda index: f"{where}[{index}]")


def _from_fields(value: dict[str, Any], key: str, path: str, options: Options) -> Draft:
    rows = [_listed(row, f"{path}{key}[{index}]") for index, row in enumerate(value[key])]
    height, width = len(rows), len(rows[0].cells)
    for index, row in enumerate(rows):
        if len(row.cells) != width:
            raise InputError(f"{path}{key}[{index}] has {len(row.cells)} times, but the first has {width}.")
    hints = {_extent(each) for name, each in value.items() if _subject(name) in ("job", *FIELDS)}
    others = {_extent(each) for name, each in value.items() if _subject(name) == "machine"}
    turned = height != width and (width in hints or height in others) and height not in hints
    draft = Draft()
    if options.jobs_in == "columns" or (turned and options.jobs_in is None):
        draft.machines = rows
    else:
        draft.machines = [
            Column("", [row.cells[machine] for row in rows], partial(_place, rows, machine))
            for machine in range(width)
        ]
        if height < width and not (options.jobs_in or height in hints):
            draft.doubts.append(
                f"Took each list for a job. If each is a machine, give {option('jobs_in', 'columns')}."
            )
    draft.account.append(f"{key} with a list per {'machine' if draft.machines is rows else 'job'}")
    _add_fields({name: each for name, each in value.items() if name != key}, path, draft)
    return draft


def _place(rows: list[Column], machine: int, job: int) -> str:
    return rows[job].place(machine)


def _extent(value: Any) -> int | None:
    return len(value) if isinstance(value, list) else whole(_cell(value))


def _subject(key: str) -> str | None:
    """What a key of an instance is about: "job" for jobs, n_jobs and job_names alike."""
    text = re.sub(r"^(n|nb|num|number of) | (names|ids|count)$", "", words(key))
    return {"n": "job", "m": "machine", "name": "name", "id": "name"}.get(text) or roles_of([text, "d"])[0]


def _add_fields(fields: dict[str, Any], path: str, draft: Draft) -> None:
    for key, value in fields.items():
        subject, where = _subject(key), f"{path}{key}"
        if value is None:
            continue
        if subject in FIELDS:
            by_name = isinstance(value, dict) and draft.job_names
            draft.add(subject, _listed([value.get(name) for name in by_name] if by_name else value, where))
            draft.account.append(f"{NOUNS[subject]}: {key}")
        elif subject in ("job", "machine"):
            count = draft.jobs if subject == "job" else len(draft.machines)
            if _extent(value) not in (None, count):
                raise InputError(
                    f"{where} gives {_extent(value)} {subject}s, but there are times for {count}."
                )
            if _all(value, str) and subject == "job":
                draft.job_names = value
            elif _all(value, str):
                draft.machines = [
                    each._replace(label=name) for each, name in zip(draft.machines, value, strict=True)
                ]
        elif subject == "lines":
            draft.lines = [whole(cell) or 0 for cell in _listed(value, where).cells]
        elif subject in ("name", "instance") and isinstance(value, str):
            draft.name = str(value)
        elif key in ("factors", "best_known") and isinstance(value, dict):
            draft.labels[key] = _labels(value, numbers_only=key == "best_known")
        elif subject in ("release", "setup") and re.search("[1-9]", str(value)):
            raise InputError(
                f"{where}: none of the problems has release dates or setup times. Remove the key."
            )
        elif isinstance(value, list | dict):
            draft.doubts.append(f"Ignored the key {where!r}.")
        else:
            draft.account.append(f"ignored: {key}")


def _labels(values: dict[str, Any], numbers_only: bool) -> dict[str, Any]:
    numbers = {
        key: json.loads(value)
        for key, value in values.items()
        if isinstance(value, _Number) and len(value) < 30
    }
    if numbers_only:
        return {key: value for key, value in numbers.items() if isinstance(value, int)}
    return {key: value for key, value in values.items() if isinstance(value, str | bool)} | numbers
