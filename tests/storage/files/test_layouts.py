"""One instance, laid out in the ways that people do."""

import io
import json

import pytest
import xlsxwriter

from shopbench import InputError, Instance, read_instances
from shopbench.storage.files import read_file

NAMES = ["Cam", "Axle", "Hub", "Pin"]
TIMES = [[14, 3, 22], [8, 27, 11], [19, 6, 5], [7, 13, 30]]
DUE = [90, 45, 130, 75]
PLAIN, DATED = Instance(TIMES), Instance(TIMES, DUE)
WEIGHTED = Instance(TIMES, DUE, weights=[1, 2, 3, 4])


def jobs(template):
    """A line per job: {n} is its name, {i} its number, {a} {b} {c} its times and {d} its due date."""
    rows = enumerate(zip(NAMES, TIMES, DUE, strict=True), 1)
    return "".join(f"{template}\n".format(i=i, n=n, a=a, b=b, c=c, d=d) for i, (n, (a, b, c), d) in rows)


def machines(template):
    """A line per machine: {k} is its number, {n} its name, and {a} to {d} its times."""
    rows = enumerate(zip(["Saw", "Mill", "Paint"], *TIMES, strict=True), 1)
    return "".join(f"{template}\n".format(k=k, n=n, a=a, b=b, c=c, d=d) for k, (n, a, b, c, d) in rows)


def read(folder, content, **options):
    path = folder / "shop.dat"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_file(path, **options)


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row + 2, 1, [float(x) if x[:1].isdigit() else x for x in line.split(",")])
    return file.getvalue()


CSV = "job,M1,M2,M3,due\n" + jobs("{n},{a},{b},{c},{d}")
BODY, MATRIX, PAIRS = jobs("{n},{a},{b},{c},{d}"), jobs("{a} {b} {c}"), jobs("0 {a} 1 {b} 2 {c}")
RECORDS = [{"name": n, "times": t, "due": d} for n, t, d in zip(NAMES, TIMES, DUE, strict=True)]

WITH_DATES = {
    "plain": CSV,
    "upper case, padded": "JOB , M1 , M2 , M3 , DUE DATE\n" + jobs("{n} , {a} , {b} , {c} , {d}"),
    "quoted": '"job","M1","M2","M3","Due\ndate"\n' + jobs('"{n}, large","{a}","{b}","{c}","{d}"'),
    "whole lines quoted": '"job,M1,M2,M3,due"\n' + jobs('"{n},{a},{b},{c},{d}"'),
    "sep line": "sep=;\n" + CSV.replace(",", ";"),
    "decimal commas": "Auftrag;M1;M2;M3;Liefertermin\n" + jobs("{n};{a},0;{b},00;{c};{d},0"),
    "spanish": "Trabajo\tMáquina 1\tMáquina 2\tMáquina 3\tFecha de entrega\n"
    + jobs("T {i}\t{a}\t{b}\t{c}\t{d}"),
    "markdown": "| job | M1 | M2 | M3 | due |\n|---|--:|--:|--:|--:|\n"
    + jobs("| {n} | {a} | {b} | {c} | {d} |"),
    "fenced": "```csv\n" + CSV + "```\n",
    "spaces in labels": "Job Machine 1 Machine 2 Machine 3 Due date\n" + jobs("Job {i} {a} {b} {c} {d}"),
    "spaces in names": "job M1 M2 M3 due\n" + jobs("big {n}   {a}  {b}  {c}  {d}"),
    "tabs that align": "job\t\tM1\tM2\tM3\tdue\n" + jobs("{n}\t{a}\t{b}\t{c}\t{d}"),
    "commented header": "# job,M1,M2,M3,due\n" + BODY,
    "numpy header": "# M1 M2 M3 due\n" + jobs("{a}.000e+00 {b}.000e+00 {c}.000e+00 {d}.000e+00"),
    "hash column": "#,M1,M2,M3,due\n" + jobs("{i},{a},{b},{c},{d}"),
    "hash names": "order,M1,M2,M3,due\n" + jobs("#10{i},{a},{b},{c},{d}"),
    "comments": '# a 5" pipe, plan 7\n' + CSV + "#Old,1,2,3,4\n// done\n",
    "titles": "Plan,,,,\nWeek,12,,,\nPrinted,2027-03-01,,,\n\n" + CSV + "\nAll times are in minutes\n",
    "title with a comma": "Plant north, hall 2, 4 jobs\n" + CSV,
    "margins": ",,,,,,\n,job,M1,M2,M3,due,\n" + jobs(",{n},{a},{b},{c},{d},"),
    "gap column": "job,M1,M2,M3,,due\n" + jobs("{n},{a},{b},{c},,{d}"),
    "symbols": "j,p1,p2,p3,d\n" + jobs("{i},{a},{b},{c},{d}"),
    "letters": "Item,A,B,D,Deadline\n" + BODY,
    "order numbers": "Order No.,Cut,Weld,Pack,Due\n" + jobs("47{i}0,{a},{b},{c},{d}"),
    "pandas index": ",job,M1,M2,M3,due\n" + jobs("{i},{n},{a},{b},{c},{d}"),
    "no corner": "M1 M2 M3 due\n" + jobs("{n} {a} {b} {c} {d}"),
    "numbered machines": "job,1,2,3,due\n" + jobs("{i},{a},{b},{c},{d}"),
    "merged header": "Job,Processing time,,,Due date\n,M1,M2,M3,\n" + BODY,
    "merged numbers": "Job,Machine,,,Due date\n,1,2,3,\n" + BODY,
    "units": "job,M1 (min),M2 (min),M3 (min),due_min\n" + BODY,
    "row of units": "job,M1,M2,M3,due\n,min,min,min,min\n" + BODY,
    "units in cells": "job,M1,M2,M3,due\n" + jobs("{n},{a} min,{b} min,{c} min,{d} min"),
    "totals": "job,M1,M2,M3,Total time,due\n" + jobs("{n},{a},{b},{c},99,{d}") + "Total,48,49,68,165,\n",
    "bare totals": CSV + ",48,49,68,\n",
    "notes": "job,customer,M1,M2,M3,due,remark,release\n" + jobs("{n},7{i},{a},{b},{c},{d},rush,0"),
    "repeated header": CSV.replace("Hub", "job,M1,M2,M3,due\nHub"),
    "transposed": "job,Cam,Axle,Hub,Pin\n" + machines("{n},{a},{b},{c},{d}") + "due,90,45,130,75\n",
    "transposed, numbers": "job,1,2,3,4\n" + machines("M{k},{a},{b},{c},{d}") + "d,90,45,130,75\n",
    "transposed, due first": "Due date,90,45,130,75\n" + machines("Stage {k},{a},{b},{c},{d}"),
    "labelled rows": machines("Machine {k}: {a}, {b}, {c}, {d}") + "Due: 90, 45, 130, 75\n",
    "list below": "job,M1,M2,M3\n" + jobs("{n},{a},{b},{c}") + "\nDue dates\n90,45,130,75\n",
    "table below": "job,M1,M2,M3\n"
    + jobs("{n},{a},{b},{c}")
    + "\njob,due\nPin,75\nCam,90\nAxle,45\nHub,130\n",
    "sections": "Processing times\n" + MATRIX + "Due dates\n90 45 130 75\n",
    "dates first": "Due dates\n90 45 130 75\nProcessing times\n" + MATRIX,
    "operations": "Order,Step,Work centre,Minutes,Due\n"
    + jobs("{n},20,Y,{b},{d}\n{n},10,Z,{a},\n,30,X,{c},{d}"),
    "naderi": "4\n3\n90\t45\t130\t75\t\n" + MATRIX,
    "reldue": "4 3\n" + PAIRS + "Reldue\n" + jobs("-1 {d} -1 1"),
    "size and list": "4 3\n" + MATRIX + "due dates: 90 45 130 75\n",
    "size in words": "jobs: 4\nmachines: 3\ntimes:\n" + MATRIX + "due:\n90\n45\n130\n75\n",
    "size and table": "4,3\n" + CSV,
    "source code": "n = 4;\nm = 3;\np = [\n" + jobs("  [{a}, {b}, {c}],") + "];\nd = [90, 45, 130, 75];\n",
    "json": json.dumps({"processingTimes": TIMES, "due_dates": DUE, "weights": None}),
    "json by machine": json.dumps({"n": 4, "m": 3, "p": list(zip(*TIMES, strict=True)), "d": DUE}),
    "json jobs": json.dumps({"name": "plant", "jobs": RECORDS}),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "json operations": json.dumps(
        [
            {
                "id": job["name"],
                "steps": [{"machine": k, "time": t} for k, t in zip("XYZ", job["times"], strict=True)],
            }
            | {"dates": {"due": job["due"]}}
            for job in RECORDS
        ]
    ),
    "json jobs by name": json.dumps({job["name"]: {"p": job["times"], "due": job["due"]} for job in RECORDS}),
    "json columns": json.dumps(
        {"job": NAMES, **{f"M{k}": [row[k] for row in TIMES] for k in range(3)}, "due": DUE}
    ),
    "utf-16": CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": CSV.encode("utf-16-be"),
    "old mac": CSV.replace("\n", "\r") + "\x1a",
    "workbook": workbook(Readme="Plan for week,12", Plan="Plan\n" + CSV),
    "two sheets": workbook(
        Times="job,M1,M2,M3\n" + jobs("{n},{a},{b},{c}"), Due="job,due\n" + jobs("{n},{d}")
    ),
}
WITHOUT_DATES = {
    "bare": MATRIX,
    "bare with a title": "Flow shop example\n" + jobs("{a},{b},{c}"),
    "names only": jobs("{n};{a};{b};{c}"),
    "labelled jobs": jobs("Job {i}: {a} {b} {c}  # checked"),
    "named machines": "Saw,Mill,Paint\n" + jobs("{a},{b},{c}"),
    "unknown id": "Werkstück,M1,M2,M3\n" + jobs("{i},{a},{b},{c}"),
    "pandas": ",0,1,2\n" + jobs("{i},{a},{b},{c}"),
    "corner": "Job/Machine,1,2,3\n" + jobs("J{i},{a},{b},{c}"),
    "trades down the side": ",Cam,Axle,Hub,Pin\n" + machines("{n},{a},{b},{c},{d}"),
    "numbers down the side": "Machine,J1,J2,J3,J4\n" + machines("{k},{a},{b},{c},{d}"),
    "jobs along the top": "J1,J2,J3,J4\n" + machines("{a},{b},{c},{d}"),
    "spaced jobs on top": "job 1 2 3 4\n" + machines("M{k} {a} {b} {c} {d}"),
    "machine rows": machines("Machine {k} {a} {b} {c} {d}"),
    "operations by machine": "machine;job;time\n" + jobs("1;{i};{a}") + jobs("2;{i};{b}") + jobs("3;{i};{c}"),
    "size": "4 3\n" + MATRIX + "EOF\n",
    "size by machine": "4 3\n" + machines("{a} {b} {c} {d}"),
    "size above commas": "4 3\n" + jobs("{a},{b},{c}"),
    "size with titles": "machines,jobs\n3,4\n" + machines("{a},{b},{c},{d}"),
    "size and index": "4 3\n" + jobs("{i} {a} {b} {c}"),
    "pairs from 1": "4 3\n" + jobs("1 {a} 2 {b} 3 {c}"),
    "pairs wrapped": "4 3\n" + PAIRS.replace(" 2 ", "\n2 "),
    "taillard untitled": "4 3 873654221 99 90\n" + machines("{a} {b} {c} {d}"),
    "or-library": "Some 31 instances\n+++++\ninstance x1\n+++++\nMade-up 4x3 instance\n4 3\n" + PAIRS,
    "json matrix": json.dumps(TIMES),
    "json by name": json.dumps({"jobs": dict(zip(NAMES, TIMES, strict=True))}),
}


@pytest.mark.parametrize("layout", [*WITH_DATES, *WITHOUT_DATES])
def test_layout_gives_the_instance_without_doubt(tmp_path, layout):
    (reading,) = read(tmp_path, (WITH_DATES | WITHOUT_DATES)[layout])
    assert reading.instance == (DATED if layout in WITH_DATES else PLAIN), reading.account
    assert [doubt for doubt in reading.doubts if "Readme" not in doubt] == []


@pytest.mark.parametrize(
    ("content", "doubt", "options", "settled"),
    [
        (
            "3 3\n1 2 3\n4 5 6\n7 8 9\n",
            "square",
            {"jobs_in": "columns"},
            Instance([[1, 4, 7], [2, 5, 8], [3, 6, 9]]),
        ),
        (machines("{a},{b},{c},{d}"), "each row for a job", {"jobs_in": "columns"}, PLAIN),
        (",W,X,Y,Z\n" + machines("K{k}x,{a},{b},{c},{d}"), "each row", {"jobs_in": "columns"}, PLAIN),
        (jobs("{a},{b},{c},{d}"), "values are large", {"columns": {4: "due"}}, DATED),
        ("Saw,Mill,Paint,Ziel\n" + jobs("{a},{b},{c},{d}"), "large", {"columns": {"ziel": "due"}}, DATED),
        (jobs("{i},{a},{b},{c}"), "job numbers", {"columns": {1: "job"}}, PLAIN),
        ("0,1,2\n" + jobs("{a},{b},{c}"), "numbers the columns", {"header": True}, PLAIN),
        ("2 2\n5 6\n7 8\n", "for the size", {"header": False}, Instance([[2, 2], [5, 6], [7, 8]])),
        ("4 3\n" + jobs("{a} {b} {c} {d}"), "for due dates", {"columns": {4: "due"}}, DATED),
        (
            "job,M1,M2,M3,due,priority\n" + jobs("{n},{a},{b},{c},{d},{i}"),
            "Ignored 'priority'",
            {"columns": {"priority": "weight"}},
            WEIGHTED,
        ),
        ("job,M1,M2\nCam,1.250,3\n", "thousands", {"decimal": ","}, Instance([[1250, 3]])),
    ],
)
def test_open_choice_is_announced_and_an_option_settles_it(tmp_path, content, doubt, options, settled):
    read(tmp_path, content)
    with pytest.warns(UserWarning) as caught:
        read_instances(tmp_path / "shop.dat")
    assert any(doubt in str(each.message) for each in caught)
    (reading,) = read(tmp_path, content, **options)
    assert (reading.instance, reading.doubts) == (settled, [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("job,M1,M2\n", "no processing times"),
        (CSV.replace("14", "n/a"), r"line 2, column 2 \(M1\): 'n/a' is not a number"),
        (BODY.replace("14,3", "x,y"), "line 1, column 2"),
        (CSV.replace("14,3,22,90", "x,y,z,?"), "line 2, column 2"),
        (CSV.replace("27", ""), r"line 3, column 3 \(M2\): the cell is empty"),
        (CSV + "Lever,,,,\n", "line 6, column 2"),
        (CSV + "Lever,1,2,3,4,5\n", "line 6, column 6.*no heading"),
        (CSV.replace("Hub", '"Hub'), "line 4: a quotation mark"),
        (CSV.replace("27", "-27"), "negative"),
        (CSV.replace("27", "0:27"), "clock time"),
        (CSV.replace("27", "8:27 am"), "is a clock time"),
        (CSV.replace("45", "1.3.2027"), "calendar date"),
        (CSV.replace("27", "2 h"), "different units"),
        (CSV.replace("M1", "M1 (min)").replace("due", "due (h)"), "different units"),
        (CSV.replace("27", '"2,700"'), "decimal mark"),
        (CSV.replace("27", "0.33333333"), "round_to"),
        (CSV.replace("27", "9" * 13), "line 3.*limit"),
        (CSV.replace("27", "1e999"), "limit"),
        (CSV.replace("due", "Xyz"), "cannot tell what this column is"),
        (CSV.replace("M3", "deadline"), "second time"),
        ("job,M1,earliest,due\nCam,1,9,8\n", "line 2, column 3.*opens after"),
        (MATRIX + "1 2\n", "line 5 has 2 cells"),
        ("5 3\n" + MATRIX, "cut short"),
        ("4 3\n" + MATRIX.replace("27 ", ""), "line 3 has 2 numbers"),
        ("4 3\n" + MATRIX + "1 2 3\n", "5 rows"),
        ("4 3\n" + MATRIX.replace("\n", " "), "job by job or machine by machine"),
        ("4 3\n" + PAIRS.replace("0 8 1 27", "1 8 0 27"), "line 3.*job shop"),
        ("4 3\n" + PAIRS + "SSD\nM0\n1 2 3 4\n", "line 8.*4 rows of 4"),
        ("4 3\n" + PAIRS + "Reldue\n" + jobs("-5 {d} -1 1"), "negative"),
        ("4 3\n" + MATRIX + "due 1 2 3\n", "3 due dates for 4 jobs"),
        ("999999999 999\n1 2 3\n", "100,000 jobs"),
        ("job,machine,time\nA,X,1\nA,Y,2\nB,Y,3\nB,X,4\n", "job shop"),
        ("job,machine,time,due\nA,X,1,9\nA,Y,2,8\n", "line 3, column 4.*both 9 and 8"),
        ("job,machine,time\nA,X,1\nA,Y,2\nB,X,3\n", "no row for machine Y"),
        ('{"processing_times": [[1, 2], [3]]}', r"processing_times\[1\] has 1"),
        ('{"processing_times": [[1, NaN]]}', "not a number"),
        ('{"processing_times":\n[[1, 2]],}', "line 2.*not valid JSON"),
        ('{"processing_times": [[1, 2]]\n]', "line 2.*not valid JSON"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a text file"),
        (workbook(Plan=CSV.replace("27", "x")), r"sheet 'Plan', row 5, column 4 \(M2\)"),
        (workbook(Plan=CSV)[:900], "Cannot open this as a workbook"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "bytes",
)
def test_refusal_names_the_cause_and_the_place(tmp_path, content, message):
    with pytest.raises(InputError, match=f"shop.dat: .*{message}"):
        read(tmp_path, content)


def test_decimals_are_scaled_exactly(tmp_path):
    text = "job;M1;M2;due;weight\nCam;0,1;1.234,5;0,30000000000000004;0,5\nHub;2,25;1 000;-7;2\n"
    (reading,) = read(tmp_path, text)
    assert reading.instance == Instance([[10, 123450], [225, 100000]], [30, -700], weights=[5, 20])
    assert (reading.instance.decimals, reading.weight_decimals) == (2, 1)
    assert read(tmp_path, "M1,M2\n0.66666667,1\n", round_to=2)[0].instance == Instance([[67, 100]])


@pytest.mark.parametrize(
    ("name", "encoding", "option"),
    [("Gehäuse", "cp1252", None), ("Шестерня большая", "cp1251", None), ("Łożysko", "cp1250", "cp1250")],
)
def test_names_survive_a_code_page(tmp_path, name, encoding, option):
    (reading,) = read(tmp_path, CSV.replace("Cam", name).encode(encoding), encoding=option)
    assert reading.instance.job_names == (name, *NAMES[1:])


def test_lines_come_from_headings_or_the_option(tmp_path):
    assembly = Instance(TIMES, lines=(1, 1))
    body = jobs("{n},{a},{b},{c}")
    assert read(tmp_path, "job,Line 1 M1,Line 2 M1,Assembly\n" + body)[0].instance == assembly
    assert read(tmp_path, ",Line A,Line B,\njob,Saw,Mill,Final\n" + body)[0].instance == assembly
    assert read(tmp_path, MATRIX, lines=[1, 1])[0].instance == assembly


def test_one_file_holds_several_instances(tmp_path):
    table = "instance,job,M1,M2,M3\n" + jobs("a,{n},{a},{b},{c}") + jobs("b,{n},{a},{b},{c}")
    for content in (table, ("4 3\n" + MATRIX) * 2, workbook(a=jobs("{a},{b},{c}"), b=jobs("{a},{b},{c}"))):
        first, second = (reading.instance for reading in read(tmp_path, content))
        assert first == second == PLAIN
        assert first.name != second.name


def test_unknown_option_and_missing_file_are_input_errors(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'jobs_in'"):
        read(tmp_path, CSV, job_in="rows")
    with pytest.raises(InputError, match="No such file"):
        read_instances(tmp_path / "absent.csv")


def test_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(300_000_000)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_instances(tmp_path / "huge.csv")
