"""Round trips through every format, damaged files, and the public benchmark files."""

import csv
import random
from contextlib import suppress

import pytest

from shopbench import InputError, Instance, load_suite, read_instances
from shopbench.storage.files import read_file
from shopbench.storage.files.write import FORMATS
from tests.storage.files.test_layouts import WITH_DATES, WITHOUT_DATES
from tests.support import SHARED, needs_shared, random_instance

PROBLEMS = ["tardiness", "due-window", "assembly"]
JUNK = [
    *'",;\t\n -.#:[]{}|=e\x00\xff',
    "9" * 30,
    "1e99",
    "due",
    "job",
    "total",
    "Reldue",
    "0",
    "2 2\n",
    "²",
    "٣",
]


def exactly(instance):
    """The numbers in the user's unit, since 1.50 and 1.5 are scaled differently."""
    fields = (instance.processing_times, instance.due_dates, instance.earliest_due_dates)
    times = [None if each is None else (each * 10 ** (3 - instance.decimals)).tolist() for each in fields]
    return times, instance.weights.tolist(), instance.lines


@pytest.mark.parametrize("name", FORMATS)
def test_round_trip(tmp_path, name):
    form, path = FORMATS[name], tmp_path / "shop"
    for seed in range(30 if name == "xlsx" else 150):
        instances = [
            random_instance(PROBLEMS[seed % 3], f"{seed} {index}").replace(
                decimals=seed % 4 * (seed % 5 == 0)
            )
            for index in range(1 + form.several * (seed % 2))
        ]
        if name == "xlsx":  # a sheet with a single list is skipped beside a table
            instances = [each for each in instances if min(each.jobs, each.machines) > 1] or instances[:1]
        path.write_bytes(form.write(instances))
        kept = [each.replace(**dict.fromkeys(form.loses(each))) for each in instances]
        found = [exactly(reading.instance) for reading in read_file(path)]
        assert found == list(map(exactly, kept)), path.read_bytes()


@pytest.mark.parametrize("name", ["csv", "tsv", "xlsx", "json"])
def test_round_trip_keeps_awkward_names(tmp_path, name):
    names = ('3" pipe, bent', "=1+1", "Gehäuse; 齿轮", "007")
    instance = Instance([[1, 2]] * 4, job_names=names, machine_names=["Saw", "Lathe 2"])
    (tmp_path / "shop").write_bytes(FORMATS[name].write([instance]))
    (found,) = read_instances(tmp_path / "shop")
    assert (found, found.job_names, found.machine_names) == (instance, names, instance.machine_names)


def damaged(data, draw):
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(len(data) + 1)
        end = min(len(data), start + draw.choice([0, 0, 1, 2, 10, len(data)]))
        data = data[:start] + draw.choice([b"", draw.choice(JUNK).encode(), data[start:end] * 2]) + data[end:]
    return data


def test_damage_only_raises_our_error(tmp_path):
    instance, draw, path = random_instance("due-window", 1, 4, 3), random.Random(1), tmp_path / "shop"
    samples = [form.write([instance]) for form in FORMATS.values()]
    samples += [
        each.encode() if isinstance(each, str) else each for each in (WITH_DATES | WITHOUT_DATES).values()
    ]
    options = [{}] * 4 + [
        {"jobs_in": "columns"},
        {"header": True},
        {"header": False},
        {"columns": {1: "due"}},
    ]
    read = 0
    for sample in samples * 50:
        path.write_bytes(damaged(sample, draw))
        with suppress(InputError):
            read += bool(read_file(path, **draw.choice(options)))
    assert 0 < read < len(samples) * 50


@needs_shared
def test_public_files_match_the_regenerated_suites():
    folder = SHARED / "benchmarks"
    taillard = [each for path in folder.glob("taillard/*") for each in read_instances(path)]
    assert len(taillard) == 120
    assert set(taillard) == set(load_suite("taillard"))
    vallada = {instance.name: instance for instance in load_suite("vallada")}
    with (folder / "vallada.csv").open() as listing:
        for row in csv.DictReader(listing):
            (reading,) = read_file(folder / "vallada" / row["file"])
            assert (reading.instance, reading.doubts) == (vallada[row["name"]], [])


@needs_shared
def test_public_pair_files_hold_every_second_number():
    for path in [*SHARED.glob("benchmarks/vrf/*"), *SHARED.glob("benchmarks/orlib/*")]:
        rows = [line.split() for line in path.read_text().splitlines()]
        times = [[int(cell) for cell in row[1::2]] for row in rows if len(row) > 2 and row[0] == "0"]
        assert [row for each in read_instances(path) for row in each.processing_times.tolist()] == times


@needs_shared
def test_shared_samples_agree_or_are_refused():
    (expected,) = read_instances(SHARED / "inputs/same/plain.csv")
    for path in SHARED.glob("inputs/same/*"):
        (reading,) = read_file(path)
        dated = any(word in path.name for word in ("due", "plain", "cp1252", "title", "workbook"))
        assert (reading.instance, reading.doubts) == (
            expected if dated else expected.replace(due_dates=None),
            [],
        )
    for path in SHARED.glob("inputs/refused/*"):
        with pytest.raises(InputError, match=r"line \d"):
            read_instances(path)
