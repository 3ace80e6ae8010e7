"""The README's headline figures. They are read from the measured blocks, so that none is measured twice."""

import re

from .blocks import ROOT, pages_by_benchmark, read_block, table_rows
from .support import table

README = ROOT / "README.md"
_PLACE = re.compile(r"(?<=<!-- headlines -->\n).*?(?=<!-- end -->)", re.DOTALL)


def _rows(name: str) -> dict[str, dict[str, str]]:
    return table_rows(read_block(name))


def _found(name: str, pattern: str) -> tuple[str, ...]:
    if (match := re.search(pattern, read_block(name))) is None:
        raise ValueError(f"The block {name} no longer matches {pattern!r}: change benchmarks/headlines.py.")
    return match.groups()


def _link(name: str, text: str) -> str:
    """To the heading under which the block stands."""
    page = pages_by_benchmark()[name]
    before = page.read_text("utf-8").partition(f"<!-- measured: {name} -->")[0]
    heading = re.findall(r"^#+ (.+)", before, re.MULTILINE)[-1]
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{text}]({page.relative_to(ROOT).as_posix()}#{anchor})"


def headlines() -> str:
    *instances, makespan = _rows("makespan_quality").values()
    [limit] = _found("makespan_quality", r"limit of (\S+ s)")
    peer = makespan.get("EMILI (%)")
    sums = _rows("earliness_tardiness_quality")["All"]
    runs, seconds = _found("fernandez_viagas", r"Wall time of (\S+) runs.*\| (\S+ s) \|")
    proved, design = _found("fuchigami", r"proves (\S+) of the design's (\S+) instances")
    no_wait = _rows("no_wait_proofs")["30"]
    faults, differing = _found("soak", r"these (\d+) faults.*but the times: (\d+)")
    rows = [
        [
            _link(
                "makespan_quality",
                f"Finishing all jobs soonest: {len(instances)} public instances, {limit} each",
            ),
            f"{makespan['auto (%)']}% above the best known",
            f"EMILI, a solver in C++: {peer}%" if peer else "",
        ],
        [
            _link(
                "earliness_tardiness_quality",
                f"Finishing near the due dates: {sums['Instances']} public instances",
            ),
            f"{sums['Better than ILS by (%)']}% better",
            "than a paper's best method, in the same time",
        ],
        [
            _link("fernandez_viagas", f"That paper's whole comparison of heuristics, {runs} runs"),
            seconds,
            "the paper: about 17 CPU-hours",
        ],
        [
            _link("fuchigami", "Proving the most jobs exactly on time, at up to 100 jobs"),
            f"{proved} of {design} instances",
            "the paper: up to 10 jobs",
        ],
        [
            _link("no_wait_proofs", "Proving the best order when no job may wait, at 30 jobs"),
            f"{no_wait['Proved']} of {no_wait['Instances']}, the slowest in {no_wait['Longest (s)']} s",
            "the paper: 112 of 270 at 15 jobs",
        ],
        [
            _link("scale", "Tiny runs, made, checked and stored"),
            f"{_rows('scale')['Runs a second']['Measured']} a second",
            "",
        ],
        [
            _link("soak", f"{faults} killed processes, lost nodes and outages"),
            f"{differing} results lost or changed",
            "",
        ],
    ]
    return table(["What", "shopbench", "For comparison"], rows)


def current_readme() -> str:
    return _PLACE.sub(lambda _: f"{headlines()}\n", README.read_text("utf-8"))


if __name__ == "__main__":
    README.write_text(current_readme(), "utf-8")
