"""Release dates and setup times, in every layout."""

import json
import random
from itertools import product

import numpy as np
import pytest

from shopbench import InputError, Instance, read_instances
from shopbench.storage.files.write import FORMATS
from tests.storage.files.test_layouts import DUE, MATRIX, NAMES, PAIRS, PLAIN, TIMES, jobs, read, workbook
from tests.support import SHARED, needs_shared, random_instance

STAGES = ["Saw", "Mill", "Paint"]
SETUPS = [
    [[(a != b) * (1 + (5 * k + 3 * a + 7 * b) % 19) for b in range(4)] for a in range(4)] for k in range(3)
]
TABLE = "job,Saw,Mill,Paint\n" + jobs("{n},{a},{b},{c}")
CHANGES = [(a, b) for a, b in product(range(4), repeat=2) if a != b]


def bare(k):
    return "".join(" ".join(map(str, row)) + "\n" for row in SETUPS[k])


def named(k, corner=""):
    """In another order than the table's, with nothing on the diagonal."""
    order = [2, 0, 3, 1]
    rows = [
        [corner, *(NAMES[b] for b in order)],
        *([NAMES[a], *(SETUPS[k][a][b] or "" for b in order)] for a in order),
    ]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


WIDE = "From,To,Paint,Saw,Mill\n" + "".join(
    f"{NAMES[a]},{NAMES[b]},{SETUPS[2][a][b]},{SETUPS[0][a][b]},{SETUPS[1][a][b]}\n" for a, b in CHANGES
)
LONG = "Machine,From job,To job,Setup time\n" + "".join(
    f"{STAGES[k]},{NAMES[a]},{NAMES[b]},{SETUPS[k][a][b]}\n" for k in (1, 2, 0) for a, b in CHANGES
)
LAYOUTS = {
    "ruiz": "4 3\n" + PAIRS + "SSD\n" + "".join(f"M{k}\n{bare(k)}" for k in range(3)),
    "naderi": "4\n3\n" + MATRIX + "".join(map(bare, range(3))),
    "labelled matrices": TABLE + "".join(f"\nSetups {STAGES[k]}\n{named(k)}" for k in (2, 0, 1)),
    "machine in the corner": TABLE + "Changeover times\n" + "".join(named(k, STAGES[k]) for k in (2, 0, 1)),
    "pairs, wide": TABLE + "\n" + WIDE,
    "pairs, long": TABLE + "\nSetups\n" + LONG,
    "sheet of pairs first": workbook(Changes=LONG, Plan=TABLE),
    "a sheet each": workbook(Plan=TABLE, **{f"Setup {STAGES[k]}": named(k) for k in (1, 0, 2)}),
    "json": json.dumps({"processing_times": TIMES, "setup_times": SETUPS}),
    "json by machine": json.dumps({"times": TIMES, "setups": {f"M{k + 1}": SETUPS[k] for k in (2, 1, 0)}}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_gives_the_setups_without_doubt(tmp_path, layout):
    (reading,) = read(tmp_path, LAYOUTS[layout])
    assert (reading.instance, reading.doubts) == (PLAIN.replace(setup_times=SETUPS), [])


@pytest.mark.parametrize(
    "content",
    [
        "job,Arrival,M1,M2,M3,due\n" + jobs("{n},{i},{a},{b},{c},{d}"),
        "job,machine,time,release,due\n" + jobs("{n},X,{a},{i},{d}\n{n},Y,{b},,\n{n},Z,{c},,"),
        "4 3\n" + PAIRS + "Reldue\n" + jobs("{i} {d} -1 1"),
        "4 3\n" + MATRIX + "release dates\n1 2 3 4\ndue dates\n90 45 130 75\n",
        json.dumps({"p": TIMES, "d": DUE, "r": [1, 2, 3, 4]}),
    ],
)
def test_layout_gives_the_release_dates_without_doubt(tmp_path, content):
    (reading,) = read(tmp_path, content)
    assert (reading.instance, reading.doubts) == (Instance(TIMES, DUE, release_dates=[1, 2, 3, 4]), [])


@pytest.mark.parametrize(
    ("setups", "doubt", "expected"),
    [
        ("Setups\n" + named(0), "for every machine", [SETUPS[0]] * 3),
        ("Setups Mill\n" + named(0), "Only 1 of 3", np.multiply.outer([0, 1, 0], SETUPS[0])),
        ("from,to,time\nstart,Cam,6\n", "12 setups", [np.diag([6, 0, 0, 0])] * 3),
    ],
)
def test_setups_that_are_filled_in_are_announced(tmp_path, setups, doubt, expected):
    (reading,) = read(tmp_path, TABLE + setups)
    assert reading.instance == PLAIN.replace(setup_times=expected)
    assert doubt in reading.doubts[0]


@pytest.mark.parametrize(
    ("setups", "message"),
    [
        (WIDE.replace("Cam,Hub", "Cog,Hub"), "line 8, column 1: there is no job 'Cog'"),
        (WIDE.replace("Cam,Hub", ",Hub"), "line 8, column 1: there is no job"),
        (WIDE + "Cam,Hub,1,1,1\n", "line 19.*second time"),
        (WIDE.replace("Cam,Hub,6", "Cam,Hub,-6"), "line 8, column 3.*negative"),
        ("Setups\n" + named(0) + named(1), "2 machines, but the shop has 3"),
        ("Setups\n" + named(0).replace("\nPin", "\nPen"), "lack job 'Pin'"),
        ("Setups\n" + TABLE, "4 rows of 4"),
    ],
)
def test_faulty_setups_are_refused_with_their_place(tmp_path, setups, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, TABLE + setups)


def test_decimals_in_any_field_scale_all_times(tmp_path):
    (reading,) = read(tmp_path, "job;M1;release\nA;2;0,5\nB;3;\nfrom;to;M1\nA;B;0,25\nB;A;1\n")
    assert reading.instance == Instance(
        [[200], [300]], release_dates=[50, 0], setup_times=[[[0, 25], [100, 0]]]
    )


@pytest.mark.parametrize("name", FORMATS)
def test_format_keeps_each_field_or_says_that_it_loses_it(tmp_path, name):
    for seed in range(20 if name == "xlsx" else 100):
        draw, shop = random.Random(seed), random_instance(["due-window", "assembly"][seed % 2], seed)
        setups = np.array(draw.choices(range(draw.choice([3, 10, 99])), k=shop.machines * shop.jobs**2))
        setups[0] = 1  # so that there are setups, and they need all their decimals
        instance = shop.replace(
            release_dates=[draw.randint(1, 9) for _ in range(shop.jobs)] if seed % 3 else None,
            setup_times=setups.reshape(-1, shop.jobs, shop.jobs),
            job_names=[None, "HSDPWE"[: shop.jobs], range(1, shop.jobs + 1), range(shop.jobs, 0, -1)][
                seed % 4
            ],
            decimals=2 * (seed % 5 == 0 and "setup_times" in FORMATS[name].holds),
        )
        if name == "naderi" and seed % 3 == 0:
            instance = instance.replace(due_dates=None, earliest_due_dates=None)
        (reading,) = read(tmp_path, content := FORMATS[name].write([instance]))
        assert reading.instance == instance.replace(**dict.fromkeys(FORMATS[name].loses(instance))), content


@needs_shared
def test_public_setup_files_hold_their_numbers_in_order():
    for path in SHARED.glob("benchmarks/setups/*"):
        (instance,) = read_instances(path)
        found = [
            instance.jobs,
            instance.machines,
            *instance.processing_times.flat,
            *instance.setup_times.flat,
        ]
        assert found == list(map(int, path.read_text().split()))
