"""What a column is. `RULES` are tried in order, each on every column still open, and the first verdict stands.

A heading and the values are both evidence. Where either is weak or they disagree, the verdict is not sure.
"""

import re

import numpy as np

from ..draft import FIELDS
from ..headings import machine_number, names_a_machine, unit_of, words
from ..numbers import CALENDAR_DATE, are_days, counts_up, is_clock, is_date, is_error, is_permutation, whole
from ..shops import refuse_routes
from .candidates import Candidate, Judgement
from .work import names_work

_ALSO_A_THING = re.compile("box|cell|finish|form|kit|label|load|mou?ld|plan|roll")
_ALSO_A_DATE = re.compile(r"\b(finish|ship(ping)?|dispatch|d)\b|^(col|unnamed|field)")


def _doubted(role: str, doubts: dict[str, object]) -> Judgement | None:
    """The role with the first doubt that holds, if any does."""
    return next((Judgement(role, doubt, sure=False) for doubt, holds in doubts.items() if holds), None)


def _unlisted(each: Candidate) -> Judgement | None:
    if each.options.machine_columns and each.heading not in (*FIELDS, "job", "reference"):
        return Judgement("job" if each.leading and each.distinct else "ignore", "it is not a listed machine")
    return None


def _plain_heading(each: Candidate) -> Judgement | None:
    if each.heading is None and (machine_number(each.label) is not None or not any(each.cells)):
        return Judgement("machine" if names_a_machine(each.label) else "ignore", "it is empty")
    if not any(each.cells) or (each.heading in ("setup", "release") and {*each.cells} <= {"", "0", "-1"}):
        return Judgement("ignore", "it is empty")
    if each.heading in ("job", "reference"):
        return Judgement("job", "it holds names or reference numbers")
    if each.heading == "setup":
        how = "setup times go in a table of their own, headed from, to and the machines; or add them to the times"
        raise each.column.error(0, f"{how}. {each.remedy}")
    if each.heading in ("machine", "step") and each.numbers:
        raise each.column.error(0, "a row per operation needs columns headed job, machine and duration.")
    return None


def _routes(each: Candidate) -> None:
    """Cells such as "M2-M1-M3" make a job shop."""
    if not each.numbers and not each.leading:
        refuse_routes([re.findall(r"\w+(?: \d+)?", cell) for cell in each.cells], each.column.place)


def _unreadable_times(each: Candidate) -> Judgement | None:
    """Words where times belong stay, so that the first is refused with its place."""
    if each.numbers or each.leading or each.heading not in (None, "time"):
        return None
    faulty = any(map(is_clock, each.cells)) or all(map(is_error, filter(None, each.cells)))
    timed = faulty or each.heading or names_a_machine(each.label)
    return Judgement("machine", "it is for times") if timed else None


def _words(each: Candidate) -> Judgement | None:
    if each.outright or each.numbers > each.leading * len(each.cells) / 2:
        return None
    if each.heading in (None, *FIELDS) and any(map(is_date, each.cells)):
        return Judgement("ignore", "it holds calendar dates, and due dates must be numbers", sure=False)
    if each.leading:
        names = each.heading in (None, "time") or (each.distinct and each.heading != "instance")
    else:
        names = not each.heading and all(each.cells) and not each.table_has("job")
    return Judgement("job" if names else "ignore", "it holds words")


def _keyword_among_words(each: Candidate) -> Judgement | None:
    """A heading such as "Packing & delivery", "Delivery zone" or "Order qty"."""
    if each.outright or each.heading not in (*FIELDS, "figure"):
        return None
    short = each.heading in ("due", "release") and each.size < 1.5 * each.work.mean()
    stage = names_work(each.label.split()[-1]) or (short and names_work(each.label))
    if stage and not each.options.machine_columns:
        return Judgement("machine", "its heading may also mean something else", sure=False)
    if each.heading == "figure" or any(c.outright and c.heading == each.heading for c in each.table):
        return Judgement("ignore", "its heading does not read like a machine's", sure=False)
    return Judgement(each.heading or "", "its heading may also mean something else", sure=False)


def _remark(each: Candidate) -> Judgement | None:
    return None if each.heading in (None, "time", *FIELDS) else Judgement("ignore", "its heading says so")


def _field(each: Candidate) -> Judgement | None:
    """Dates or weights, under a heading that says no more. The draft checks dates further."""
    if not each.heading or not each.outright:
        return None
    if each.heading == "weight" and each.values.max() > 100 and each.label != "weight":
        return Judgement("weight", "its values are large enough to be masses", sure=False)
    operations = len(each.cells) * len(each.peers)
    if each.heading != "weight" and are_days(each.cells) and each.dwarfs(2 * operations):
        raise each.column.error(0, f"{each.cells[0]} looks like {CALENDAR_DATE} {each.remedy}")
    return Judgement(each.heading, "its heading")


def _job_numbers(each: Candidate) -> Judgement | None:
    """The first column, by what stands beside it and by how it counts."""
    if each is not each.table[0] or names_a_machine(each.label) or len(each.table) < 2:
        return None
    if each.table[1].heading == "job":
        return Judgement("job", "it stands before the job names")
    if not (each.leading and each.distinct):
        return None
    numbered = any(machine_number(c.label) is not None for c in each.table)
    spare = each.promised is not None and len(each.peers) >= each.promised
    if (each.table[1].label and not each.label) or (counts_up(each.cells) and (numbered or spare)):
        return Judgement("job", "it numbers the jobs")
    return _doubted("job", {"it may hold job numbers": numbered or _counts(each)})


def _counts(each: Candidate) -> bool:
    """Whether it reads 101, 102, 103, or holds 1 to n in any order."""
    first, jobs = whole(each.cells[0]) or 0, len(each.cells)
    rising = jobs > 2 and all(whole(cell) == first + index for index, cell in enumerate(each.cells))
    return each.promised is None and (rising or (jobs > 4 and each.distinct and is_permutation(each.cells)))


def _promised(each: Candidate) -> Judgement | None:
    if each.promised is None:
        return None
    spare = len(each.peers) + 1 - each.promised
    if spare == 1 and each is each.table[-1] and not each.table_has("due"):
        return Judgement("due", "the size line leaves it over", sure=False)
    return None if spare else Judgement("machine", "the size line counts it")


def _sum(each: Candidate) -> Judgement | None:
    """The sum of the columns next to it, or of all, in every row."""
    if len(each.cells) < (2 if each.label and not each.named else 3) or each.size <= 0:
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


def _suspect(each: Candidate, role: str, evidence: str) -> Judgement:
    """The values speak against a machine. It stays one if its heading speaks for that."""
    return Judgement("machine" if each.named else role, evidence, sure=False)


def _code(each: Candidate) -> Judgement | None:
    """Long numbers of one length that are far from any time."""
    if not each.dwarfs(20):
        return None
    if are_days(each.cells):
        return _suspect(each, "job" if each.leading else "ignore", "it may hold dates or reference numbers")
    digits = {len(cell) * cell.isdecimal() for cell in each.cells}
    if len(digits) == 1 and min(digits) > (4 if each.named else 3):
        return _suspect(each, "job" if each.distinct else "ignore", "it may hold reference numbers")
    return None


def _unexplained(each: Candidate) -> None:
    if names_a_machine(each.label):
        return
    if not each.label and any(c.label for c in each.table):
        row = next(row for row, cell in enumerate(each.cells) if cell)
        raise each.column.error(
            row, f"{each.cells[row]!r} stands under no heading. Add one, or remove the cell."
        )
    if sum(machine_number(c.label) is not None for c in each.table) > 1:
        raise each.column.error(0, f"cannot tell what this column is. {each.remedy}")


def _scale(each: Candidate) -> Judgement | None:
    """Values unlike the other machines'. A heading that names a machine excuses them: an oven is slow."""
    peers = each.peers
    excused = each.named and (names_a_machine(each.label) or not each.dwarfs(50))
    if not peers or (excused and not _ALSO_A_DATE.search(words(each.label))):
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


def _odd_heading(each: Candidate) -> Judgement:
    """What is left is a machine. But a stray column's values may look like times, and only its heading differs."""
    peers, most = each.peers, max(2, len(each.peers) / 2)
    gerunds = sum(words(c.label).endswith("ing") for c in peers)
    thing = (
        _ALSO_A_THING.fullmatch(words(each.label)) and gerunds >= most
    )  # "Load" among "Cutting", "Welding"
    unknown = not each.named and sum(c.named for c in peers) >= most
    doubts: dict[str, object] = {
        "its heading is a plural, as a count's is": _plural(each) and peers and not any(map(_plural, peers)),
        "its heading names no machine": each.heading and not all(c.heading or not c.label for c in peers),
        "its heading is unlike the other machines'": (thing or unknown) and not unit_of(each.label),
    }
    return _doubted("machine", doubts) or Judgement("machine", "it holds times")


def _plural(each: Candidate) -> bool:
    return re.search(r"\w\w[^\Wsuic]s$", words(each.label)) is not None and not unit_of(each.label)


RULES = (
    _unlisted,
    _plain_heading,
    _routes,
    _unreadable_times,
    _words,
    _keyword_among_words,
    _remark,
    _field,
    _job_numbers,
    _promised,
    _sum,
    _code,
    _unexplained,
    _scale,
    _odd_heading,
)
