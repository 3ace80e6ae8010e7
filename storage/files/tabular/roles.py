"""What a column is. `RULES` are tried in order, each on every column still open, and the first verdict stands.

A heading and the values are both evidence. Where either is weak or they disagree, the verdict is not sure.
"""

import re

import numpy as np

from ..draft import FIELDS
from ..headings import line_of, machine_number, names_a_machine, names_work, unit_of, words
from ..numbers import CALENDAR_DATE, counts_up, is_clock, is_date, is_error, is_permutation, whole
from ..shops import are_routes, require_one_route
from .candidates import Candidate, Verdict

_DAY = re.compile(r"20[0-4]\d(0[1-9]|1[0-2])[0-3]\d|4[2-9]\d{3}([.,]\d+)?")  # 20270310, or a workbook's 46450
_ALSO_A_THING = re.compile("box|buffer|cell|finish|form|kit|label|load|mou?ld|plan|roll|route")
_ALSO_A_DATE = re.compile(r"\b(finish|ship|dispatch|d)\b|^(col|unnamed|field)")


def _doubted(role: str, doubts: dict[str, object]) -> Verdict | None:
    """The role with the first doubt that holds, if any does."""
    return next((Verdict(role, doubt, sure=False) for doubt, holds in doubts.items() if holds), None)


def _unlisted(each: Candidate) -> Verdict | None:
    if each.options.machine_columns and each.heading not in (*FIELDS, "job", "reference"):
        return Verdict("job" if each.leading and each.distinct else "ignore", "it is not a listed machine")
    return None


def _plain_heading(each: Candidate) -> Verdict | None:
    if each.heading is None and (machine_number(each.label) is not None or not any(each.cells)):
        return Verdict("machine" if names_a_machine(each.label) else "ignore", "it is empty")
    if not any(each.cells) or (each.heading in ("setup", "release") and {*each.cells} <= {"", "0", "-1"}):
        return Verdict("ignore", "it is empty")
    if each.heading in ("job", "reference"):
        return Verdict("job", "it holds names or reference numbers")
    if each.heading == "setup":
        how = "setup times go in a table of their own, headed from, to and the machines; or add them to the times"
        raise each.column.error(0, f"{how}. {each.remedy}")
    if each.heading in ("machine", "step") and each.numbers:
        raise each.column.error(0, "a row per operation needs columns headed job, machine and duration.")
    return None


def _routes(each: Candidate) -> None:
    """Cells such as "M2-M1-M3" make a job shop."""
    if not each.numbers and not each.leading:
        routes = [re.findall(r"\w+(?: \d+)?", cell) for cell in each.cells]
        if are_routes(routes):
            require_one_route(routes, each.column.place)


def _unreadable_times(each: Candidate) -> Verdict | None:
    """Words where times belong stay, so that the first is refused with its place."""
    if each.numbers or each.leading or each.heading not in (None, "time"):
        return None
    faulty = any(map(is_clock, each.cells)) or all(map(is_error, filter(None, each.cells)))
    return (
        Verdict("machine", "it is for times")
        if faulty or each.heading or names_a_machine(each.label)
        else None
    )


def _words(each: Candidate) -> Verdict | None:
    if each.outright or each.numbers > each.leading * len(each.cells) / 2:
        return None
    if each.heading in (None, *FIELDS) and any(map(is_date, each.cells)):
        return Verdict("ignore", "it holds calendar dates, and due dates must be numbers", sure=False)
    if each.leading:
        names = each.heading in (None, "time") or (each.distinct and each.heading != "instance")
    else:
        names = (
            not each.heading and all(each.cells) and not any("job" in (c.heading, c.role) for c in each.table)
        )
    return Verdict("job" if names else "ignore", "it holds words")


def _keyword_among_words(each: Candidate) -> Verdict | None:
    """A heading such as "Packing & delivery", "Delivery zone" or "Order qty"."""
    if each.outright or each.heading not in (*FIELDS, "figure"):
        return None
    short = each.heading in ("due", "release") and each.size < 1.5 * each.work.mean()
    stage = names_work(each.label.split()[-1]) or (short and names_work(each.label))
    if stage and not each.options.machine_columns:
        return Verdict("machine", "its heading may also mean something else", sure=False)
    if each.heading == "figure" or any(c.outright and c.heading == each.heading for c in each.table):
        return Verdict("ignore", "its heading does not read like a machine's", sure=False)
    return Verdict(each.heading or "", "its heading may also mean something else", sure=False)


def _remark(each: Candidate) -> Verdict | None:
    return None if each.heading in (None, "time", *FIELDS) else Verdict("ignore", "its heading says so")


def _job_numbers(each: Candidate) -> Verdict | None:
    """The first column, by what stands beside it and by how it counts."""
    if each is not each.table[0] or each.outright or names_a_machine(each.label) or len(each.table) < 2:
        return None
    if each.table[1].heading == "job":
        return Verdict("job", "it stands before the job names")
    if not (each.leading and each.distinct):
        return None
    numbered = any(machine_number(c.label) is not None for c in each.table)
    spare = each.promised is not None and len(each.peers) >= each.promised
    if (each.table[1].label and not each.label) or (counts_up(each.cells) and (numbered or spare)):
        return Verdict("job", "it numbers the jobs")
    return _doubted("job", {"it may hold job numbers": numbered or _counts(each)})


def _counts(each: Candidate) -> bool:
    """Whether it reads 101, 102, 103, or holds 1 to n in any order."""
    first, jobs = whole(each.cells[0]) or 0, len(each.cells)
    rising = jobs > 2 and all(whole(cell) == first + index for index, cell in enumerate(each.cells))
    return each.promised is None and (rising or (jobs > 4 and each.distinct and is_permutation(each.cells)))


def _promised(each: Candidate) -> Verdict | None:
    if each.promised is None or each.outright:
        return None
    spare = len(each.peers) + 1 - each.promised
    if spare == 1 and each is each.table[-1] and not any("due" in (c.heading, c.role) for c in each.table):
        return Verdict("due", "the size line leaves it over", sure=False)
    return None if spare else Verdict("machine", "the size line counts it")


def _sum(each: Candidate) -> Verdict | None:
    """The sum of the columns next to it, or of all, in every row."""
    if each.outright or len(each.cells) < (2 if each.label and not each.named else 3) or each.size <= 0:
        return None
    peers = each.peers
    before = sum(c.index < each.index for c in peers)
    for side in (peers[:before][::-1], peers[before:], peers):
        rest = each.values
        for count, peer in enumerate(side, 1):
            if (rest := rest - peer.values).min() < -1e-3 * each.size:
                break
            if count > 1 and rest.max() < 1e-3 * each.size < peer.size < each.size:
                return _suspect(each, "ignore" if each.label else "machine", "it is the sum of other columns")
    return None


def _suspect(each: Candidate, role: str, evidence: str) -> Verdict:
    """The values speak against a machine. It stays one if its heading speaks for that."""
    return Verdict("machine" if each.named else role, evidence, sure=False)


def _code(each: Candidate) -> Verdict | None:
    """Long numbers of one length that are far from any time."""
    if each.outright or not each.dwarfs(20):
        return None
    if all(map(_DAY.fullmatch, each.cells)):
        return _suspect(each, "job" if each.leading else "ignore", "it may hold dates or reference numbers")
    digits = {len(cell) * cell.isdecimal() for cell in each.cells}
    if len(digits) == 1 and min(digits) > (4 if each.named else 3):
        return _suspect(each, "job" if each.distinct else "ignore", "it may hold reference numbers")
    return None


def _unexplained(each: Candidate) -> None:
    if each.outright or names_a_machine(each.label):
        return
    if not each.label and any(c.label for c in each.table):
        row = next(row for row, cell in enumerate(each.cells) if cell)
        raise each.column.error(
            row, f"{each.cells[row]!r} stands under no heading. Add one, or remove the cell."
        )
    if sum(machine_number(c.label) is not None for c in each.table) > 1:
        raise each.column.error(0, f"cannot tell what this column is. {each.remedy}")


def _scale(each: Candidate) -> Verdict | None:
    """Values unlike the other machines'. A heading that names a machine excuses them: an oven is slow."""
    peers = each.peers
    if each.outright or not peers or (each.named and not _ALSO_A_DATE.search(words(each.label))):
        return None
    if len(each.cells) < 3 or len(each.cells) * len(peers) < 6:
        return _doubted("machine", {"its values are large": each.dwarfs(30)})
    sizes, edge = [c.size for c in peers], not peers[0].index < each.index < peers[-1].index
    dated = edge and each.size > 2.5 * max(sizes) and np.mean(each.values >= each.work) > 0.5
    doubts: dict[str, object] = {
        "its values are large, as due dates or order numbers are": dated or each.dwarfs(10),
        "its values are small, as counts or classes are": len(peers) > 1 and 8 * each.size < min(sizes),
        "it counts the jobs off": len(each.cells) > 3 and _counts(each),
    }
    return _doubted("machine", doubts)


def _odd_heading(each: Candidate) -> Verdict | None:
    """What is left is a machine. But a stray column's values may look like times, and only its heading differs."""
    if each.outright:
        return None
    peers = each.peers
    doubts: dict[str, object] = {
        "its heading is a plural, as a count's is": _plural(each) and peers and not any(map(_plural, peers)),
        "its heading names no machine": each.heading and not all(c.heading or not c.label for c in peers),
        "its heading is unlike the other machines'": not unit_of(each.label) and _unlike(each, peers),
    }
    return _doubted("machine", doubts) or Verdict("machine", "it holds times")


def _unlike(each: Candidate, peers: list[Candidate]) -> bool:
    """A mere noun among words like "Cutting", or an unknown word outside a run of known ones."""
    gerunds = sum(words(c.label).endswith("ing") for c in peers)
    if gerunds >= max(2, 0.6 * len(peers)):
        return not each.named or _ALSO_A_THING.fullmatch(words(each.label)) is not None
    named = [c.index for c in peers if c.named]
    return not each.named and len(named) >= max(2, 0.6 * len(peers)) and not named[0] < each.index < named[-1]


def _plural(each: Candidate) -> bool:
    return re.search(r"\w\w[^\Wsuic]s$", words(each.label)) is not None and not unit_of(each.label)


def _weights(each: Candidate) -> Verdict | None:
    if each.heading != "weight":
        return None
    heavy = each.values.max() > 100 and each.label != "weight"
    return _doubted("weight", {"its values are large enough to be masses": heavy}) or Verdict(
        "weight", "its heading"
    )


def _dates(each: Candidate) -> Verdict:
    """Generated dates can be tight or distant on purpose, so our own headings are trusted further."""
    assert each.heading is not None
    own, work = each.label == FIELDS[each.heading][:-1], each.work
    horizon = work.mean() * len(each.cells)
    calendar = all(map(_DAY.fullmatch, each.cells))
    if calendar and each.values.min() > horizon:
        raise each.column.error(0, f"{each.cells[0]} looks like {CALENDAR_DATE} {each.remedy}")
    parallel = each.options.lines or any(line_of(c.label) for c in each.peers)
    tight = each.heading == "due" and not parallel and (each.values * (20 if own else 1) < work).all()
    doubts: dict[str, object] = {
        "they may be calendar dates": calendar and not own and np.ptp(each.values) < 400,
        "they lie far beyond all the work, as calendar dates would": each.values.min()
        > max(20 * horizon, 1000),
        "each is below its job's own work, so they may be in another unit": tight
        and (not own or each.values.min() > 0),
        "they count from the start of the schedule here, and are not times of day": ":" in each.cells[0],
    }
    return _doubted(each.heading, doubts) or Verdict(each.heading, "its heading")


RULES = (
    _unlisted,
    _plain_heading,
    _routes,
    _unreadable_times,
    _words,
    _keyword_among_words,
    _remark,
    _job_numbers,
    _promised,
    _sum,
    _code,
    _unexplained,
    _scale,
    _odd_heading,
    _weights,
    _dates,
)
