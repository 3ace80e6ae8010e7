"""The example notebook, in a real kernel, at a small size."""

import nbformat
from nbclient import NotebookClient

from tests.support import ROOT

SMALL = "JOBS, MACHINES, COUNT, T, TUNING_RUNS, TUNING_T, INLINE = [20], [5, 10], 2, T / 200, 80, 0.1, True"


def test_the_notebook_goes_from_an_algorithm_to_a_table_and_a_figure(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path / variable))
    notebook = nbformat.read(ROOT / "examples/paper.ipynb", as_version=4)
    sizes, algorithm, *rest = (cell for cell in notebook.cells if cell.cell_type == "code")
    sizes.source += f"\n{SMALL}"
    [comparison] = (cell.source for cell in rest if "shopbench.run(" in cell.source)
    # The same cell under another number is the same algorithm, and an edited one is a new version.
    again = [algorithm.source, comparison, "assert outcome.executed == 0"]
    edited = [
        algorithm.source.replace("/ 10", "/ 20"),
        comparison,
        "assert outcome.executed == 12",
        rest[-1].source,
    ]
    notebook.cells += map(nbformat.v4.new_code_cell, [*again, *edited])
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()

    shown = [output.data for cell in notebook.cells for output in cell.get("outputs", []) if "data" in output]
    assert all("text/html" in data or "image/svg+xml" in data for data in shown)
    assert any("0.15 ms/op" in data.get("image/svg+xml", "") for data in shown)
    assert "rebuild@2" in shown[-1]["text/html"]
    table = (tmp_path / "table.tex").read_text()
    assert (table.count("Average"), r"budget & jobs & machines & neh & ig & rebuild \\" in table) == (4, True)
    assert (tmp_path / "budgets.pdf").read_bytes().startswith(b"%PDF")
