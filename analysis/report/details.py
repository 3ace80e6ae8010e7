"""The report's sections that go below the averages: each seed, and each instance."""

import numpy as np
import polars as pl

from ..ranking.scores import natural
from ..statistics.seeds import spread_over_seeds
from ..text.formats import Sheet
from ..wording import fixed
from .evidence import Evidence
from .page import CaptionedSheet, PageSection

_MOST_INSTANCES, _MOST_COLUMNS = 600, 24


def seeds(evidence: Evidence) -> PageSection | None:
    if evidence.results.cells.runs.max() < 2 or evidence.measured.is_empty():
        return None
    table = evidence.measured.join(spread_over_seeds(evidence.scores), on="algorithm", maintain_order="left")
    rows = [
        [
            row["algorithm"],
            " to ".join(dict.fromkeys(str(row[name]) for name in ("fewest", "most"))),
            *(
                "–" if row[name] is None else fixed(row[name])
                for name in ("best", "arpd", "worst", "deviation")
            ),
        ]
        for row in table.to_dicts()
    ]
    header = ["Algorithm", "Seeds", "Best seed", "ARPD %", "Worst seed", "Standard deviation"]
    sheet = Sheet(header, rows, [False] + [True] * 5, notes=evidence.comparison.qualifications())
    caption = (
        "The deviation (%) of the best and the worst seed on an instance, and the standard deviation over its seeds, "
        "each averaged over the instances. Only the ARPD counts seeds that have no schedule."
    )
    return PageSection("Spread over seeds", tables=[CaptionedSheet(caption, sheet, latex=True)])


def instances(evidence: Evidence) -> PageSection | None:
    results, labels = evidence.results, evidence.measured["algorithm"].head(_MOST_COLUMNS).to_list()
    if not labels:
        return None
    described = results.instances.with_row_index("row").sort(natural("instance"), "row").head(_MOST_INSTANCES)
    rows, sign = described["row"].to_numpy(), -1 if results.study.maximise else 1
    costs = results.cells.cost[rows][:, [results.labels.index(label) for label in labels]]
    values = (
        np.column_stack([evidence.scores.reference.costs[rows], costs])
        * sign
        * described.select("unit").to_numpy()
    )
    lowest = np.fmin.reduce(costs, axis=1)[:, None]
    facts = described.select("instance", pl.format("{}×{}", "jobs", "machines").alias("size")).rows()
    decimals = described["decimals"].fill_null(0) + 1
    body = [
        [*fact, *("–" if np.isnan(value) else fixed(value, places).removesuffix(".0") for value in line)]
        for fact, line, places in zip(facts, values, decimals, strict=True)
    ]
    bold = {(int(row), 3 + int(column)) for row, column in np.argwhere(costs == lowest) if len(labels) > 1}
    numeric = [False] + [True] * (2 + len(labels))
    sheet = Sheet(["Instance", "Size", "Reference", *labels], body, numeric, bold)
    caption = "Each algorithm's objective on each instance, averaged over its seeds. The best is bold."
    if described.height < results.instances.height or len(labels) < evidence.measured.height:
        caption += (
            f" These are {described.height:,} of {results.instances.height:,} instances and the best {len(labels)} of "
            f"{evidence.measured.height} algorithms: shopbench rank --by instance has all."
        )
    return PageSection(
        "Instance by instance", tables=[CaptionedSheet(caption, sheet, folded=described.height > 30)]
    )
