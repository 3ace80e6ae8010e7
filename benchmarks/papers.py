"""A bundled campaign's results beside its paper's figures, for the benchmarks of each paper."""

from tempfile import TemporaryDirectory

from shopbench.analysis.comparison import compare
from shopbench.analysis.text.formats import markdown_text
from shopbench.analysis.text.published import paper_sheets


def beside_paper(campaign_name: str, count: int | None = None) -> str:
    """Run the campaign inline, with `count` instances per class, and give a table per published one."""
    from shopbench.pipeline.run import run

    with TemporaryDirectory() as store:
        run(campaign_name, out=store, count=count, inline=True)
        return stored_beside_paper(store, count)


def stored_beside_paper(store: str, count: int | None = None) -> str:
    comparison = compare(store)
    if comparison.contradictions:
        raise RuntimeError("\n".join(comparison.contradictions))
    sample = "the whole design" if count is None else f"`--count {count}`"
    parts = [f"Campaign {markdown_text(comparison.title)} ({sample})."]
    for caption, sheet in paper_sheets(comparison.published):
        parts += [f"{markdown_text(caption)}:", sheet.markdown()]
    if len(parts) == 1:
        parts += [comparison.sheet().markdown(), markdown_text(comparison.caption)]
    return "\n\n".join(parts)
