"""A ranking is the campaign as it is written now, whatever the store has seen before."""

import random
import shutil

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import shopbench
from shopbench import Campaign, InputError, Instance, rank
from shopbench.analysis.reading.schedules import best_run, rebuild, run_by_id
from shopbench.analysis.reading.status import progress, studies, without_schedule
from shopbench.storage.store import Store
from shopbench.storage.verification import verify
from tests.pipeline.support import campaign, generated, own, run_inline, write
from tests.support import shopbench as command

SHUFFLE = """
import random
def shuffle(instance, seed, tries=1):
    draw = random.Random(seed * tries + {salt})
    if draw.random() < 0.2:
        raise ValueError("no luck")
    return draw.sample(range(instance.jobs), instance.jobs)
"""
SCALED = """
from shopbench import Problem
SCALED = Problem(name="{name}", objective=lambda instance, ends: int(ends.max()) * {factor})
def forward(instance):
    return range(instance.jobs)
"""
TIMES = ["act", "arpt", "efficient"]


def sheet(path, *rows):
    path.write_text("job,M1,M2,due date\n" + "".join(f"j{job},{row}\n" for job, row in enumerate(rows)))


class Editor:
    """A campaign, and the edits that people make to one."""

    def __init__(self, folder, name, draw):
        self.folder, self.draw = folder, draw
        self.keys = {"name": name, "repeats": 2, "seed": 0}
        self.generated = generated(2, jobs=[5])
        self.algorithms = {"mine": {"function": "mine.py:shuffle"}, "edd": {}}
        self.files, self.labels = ["a.csv"], {"name": "given", "factors": {}, "best_known": {}}

    def campaign(self):
        given = Instance([[3, 2], [1, 4], [2, 2]], [6, 5, 9], **self.labels)
        tables = [{"name": name} | keys for name, keys in self.algorithms.items()]
        instances = [self.generated, {"files": self.files}, given]
        self.draw.shuffle(tables)
        self.draw.shuffle(instances)
        return Campaign(
            problem="earliness-tardiness",
            instances=instances,
            algorithms=tables,
            folder=self.folder,
            **self.keys,
        )

    def edit_seeds(self):
        self.keys |= {"repeats": self.draw.randint(1, 4), "seed": self.draw.choice([0, 1, 100])}

    def edit_generator(self):
        key, values = self.draw.choice([("count", [1, 2, 3]), ("seed", [1, 2]), ("jobs", [[5], [5, 6], [6]])])
        self.generated[key] = self.draw.choice(values)

    def edit_files(self):
        self.files = self.draw.sample(["a.csv", "b.csv"], self.draw.randint(1, 2))

    def edit_numbers(self):
        sheet(self.folder / "a.csv", f"{self.draw.randint(1, 3)},5,9", "4,2,7", "2,2,5")

    def edit_labels(self):
        known = {"earliness-tardiness": self.draw.randint(1, 9)}
        self.labels = {
            "name": self.draw.choice("xyz"),
            "factors": {"jobs": 3, "shift": self.draw.randint(1, 2)},
            "best_known": known,
        }
        self.algorithms["mine"]["label"] = self.draw.choice(["mine", "ours", "raj-2"])

    def edit_algorithms(self):
        name = self.draw.choice(["edd", "raj", "bnb"])
        if self.algorithms.pop(name, None) is None:
            self.algorithms[name] = {}
        self.algorithms["mine"]["parameters"] = {"tries": self.draw.choice([1, 2, [1, 3]])}

    def edit_code(self):
        write(self.folder / "mine.py", SHUFFLE.format(salt=self.draw.randint(0, 2)))


@pytest.mark.parametrize("seed", range(4))
def test_after_any_edits_the_ranking_is_that_of_an_empty_store(tmp_path, seed):
    draw = random.Random(seed)
    editors = [Editor(tmp_path, name, draw) for name in ("first", "second")]
    editors[0].edit_code()
    editors[0].edit_numbers()
    sheet(tmp_path / "b.csv", "3,3,8", "1,6,7")
    edits = [name for name in vars(Editor) if name.startswith("edit_")]
    for step in range(10):
        editor = draw.choice(editors)
        for edit in draw.sample(edits, 2):
            getattr(editor, edit)()
        stores = tmp_path / "shared", tmp_path / f"empty-{step}"
        for store in stores:
            shopbench.run(editor.campaign(), store, inline=True, report=False, progress=False)
        for by in ([], ["instance"], ["source", "jobs"]):
            used, fresh = (
                rank(store, by, "best", campaign=editor.keys["name"]).drop(TIMES) for store in stores
            )
            assert_frame_equal(used, fresh)
        planned = progress(studies(Store.open(stores[0]))).filter(campaign=editor.keys["name"])
        assert planned["planned"].item() == planned["stored"].item()


def test_old_seeds_are_not_averaged(tmp_path):
    write(tmp_path / "mine.py", "def run(instance, seed):\n    return [[0, 1], [1, 0]][seed >= 100]")
    shop, mine = Instance([[1, 5], [5, 1]]), [{"name": "mine", "function": "mine.py:run"}]
    for keys, objective in ({"repeats": 10}, 7), ({"repeats": 2, "seed": 100}, 11):
        outcome = run_inline(campaign(tmp_path, mine, shop, problem="makespan", **keys))
        assert outcome.comparison.table["objective"].to_list() == [objective]


def test_a_campaign_on_some_of_another_s_instances_is_ranked_on_those(tmp_path):
    run_inline(campaign(tmp_path, instances=generated(6), name="all"))
    outcome = run_inline(campaign(tmp_path, instances=generated(2), name="some"))
    assert (outcome.executed, outcome.comparison.table["instances"].item()) == (0, 2)
    assert rank(outcome.store, campaign="all")["instances"].item() == 6
    assert rank(outcome.store, problem="earliness-tardiness")["instances"].item() == 6


def test_an_algorithm_added_with_a_new_generator_seed_is_ranked(tmp_path):
    run_inline(campaign(tmp_path, instances=generated(9)))
    table = run_inline(campaign(tmp_path, ["edd", "raj"], generated(2, seed=5))).comparison.table
    assert (table["rank"].null_count(), table["instances"].to_list()) == (0, [2, 2])


def test_corrected_labels_count_and_rerun_nothing(tmp_path):
    first = Instance([[10, 20], [30, 10]], name="old", factors={"shift": 1}, best_known={"makespan": 10})
    second = first.replace(
        name="new", factors={"shift": 2}, best_known={"makespan": 25}, decimals=1, job_names=["a", "b"]
    )
    for shop, executed in (first, 1), (second, 0):
        outcome = run_inline(campaign(tmp_path, [own("fine")], shop, problem="makespan"))
        assert outcome.executed == executed
    table = rank(outcome.store, ["instance", "shift"], "best-known")
    assert table.select("instance", "shift", "arpd", "objective").row(0) == ("new", 2, 100, 5)
    row = best_run(outcome.store, "new")
    for found in row, run_by_id(outcome.store, row["run_id"]):
        shown = rebuild(outcome.store, found)
        assert (found["instance"], shown.instance.job_names, shown.objective) == ("new", ("a", "b"), "5.0")


def test_a_copy_of_a_suite_s_instance_leaves_it_its_labels(tmp_path):
    [copy] = [each for each in shopbench.load_suite("taillard") if each.name == "ta001"]
    run_inline(
        campaign(tmp_path, [own("fine")], Instance(copy.processing_times), problem="makespan", name="trial")
    )
    outcome = run_inline(
        campaign(tmp_path, [own("fine")], {"suite": "taillard", "names": "ta001"}, problem="makespan")
    )
    table = rank(outcome.store, "instance", "best-known")
    assert (outcome.executed, table["instance"].item()) == (0, "ta001")
    assert table["arpd"].item() == pytest.approx(100 * (table["objective"].item() / 1278 - 1))


def test_instances_that_differ_only_in_factors_stay_two(tmp_path):
    shops = [Instance([[1, 2], [3, 1]], name=f"s{scale}", factors={"scale": scale}) for scale in (1, 10)]
    shared = run_inline(campaign(tmp_path, [own("fine")], shops, problem="makespan"))
    assert (shared.executed, rank(shared.store, "scale")["objective"].to_list()) == (1, [5, 5])
    assert "differ from another only in their factors" in shared.comparison.table["notes"].item()
    write(tmp_path / "scaled.py", SCALED.format(name="scaled", factor='instance.factors["scale"]'))
    for executed in 2, 0:
        scaled = run_inline(campaign(tmp_path, [own("fine")], shops, problem="scaled.py:SCALED"))
        assert (scaled.executed, rank(scaled.store, "scale")["objective"].to_list()) == (executed, [5, 50])
    checked = command("verify", "store", "--problem", "scaled.py:SCALED", cwd=tmp_path)
    assert (checked.returncode, "schedules 3, faults 0" in checked.stdout) == (0, True)


def test_a_problem_named_like_a_built_in_is_never_pooled_with_it(tmp_path):
    write(tmp_path / "scaled.py", SCALED.format(name="makespan", factor=-1))
    suite, algorithms = {"suite": "taillard", "names": "ta001"}, [own("fine")]
    store = run_inline(campaign(tmp_path, algorithms, suite, problem="scaled.py:SCALED", name="mine")).store
    proved = run_inline(campaign(tmp_path, [*algorithms, "bnb"], suite, problem="makespan")).comparison
    assert (proved.contradictions, proved.records, proved.table["proved_share"][0]) == ([], [], 100)
    assert rank(store, problem="makespan")["objective"].min() == 1278
    assert rank(store, reference="best-known", campaign="mine").select("arpd", "optimal_share").row(0) == (
        0,
        None,
    )
    as_object = shopbench.load_suite("taillard")[0]
    given = run_inline(campaign(tmp_path, algorithms, as_object, problem="scaled.py:SCALED", name="mine"))
    assert (given.executed, given.comparison.records) == (0, [])
    found = verify(Store.open(store))
    assert (found.faults, found.schedules, found.unchecked) == ([], 2, {"makespan": 1})
    with pytest.raises(InputError, match="your own problem"):
        rebuild(store, best_run(store, campaign="mine"))


def test_status_forgets_the_failures_of_a_removed_algorithm(tmp_path):
    failing = own("fault", parameters={"kind": "raise"})
    for algorithms, failures in ([failing, "edd"], 1), (["edd"], 0):
        outcome = run_inline(campaign(tmp_path, algorithms))
        assert outcome.failed == len(without_schedule(studies(Store.open(outcome.store)))) == failures


def test_a_lost_plan_is_named_and_recorded_again(tmp_path):
    store = run_inline(campaign(tmp_path)).store
    shutil.rmtree(tmp_path / "store/plans")
    with pytest.raises(InputError, match="lacks the plan"):
        rank(store)
    assert "lacks the plan" in verify(Store.open(store)).faults[0]
    assert run_inline(campaign(tmp_path)).executed == 0
    assert rank(store)["instances"].item() == 3


@pytest.mark.parametrize(
    ("instances", "count"),
    [(generated(2), 2), (generated(2, seed=4), 2), ([generated(5), generated(1, jobs=7)], 6)],
)
def test_a_store_without_plans_is_ranked_by_what_it_tells(tmp_path, instances, count):
    seeded = [{"name": "ils", "iterations": 1}]
    run_inline(campaign(tmp_path, seeded, generated(5), repeats=3))
    outcome = run_inline(campaign(tmp_path, seeded, instances, seed=1))
    starts = (
        Store.open(outcome.store).scan("campaigns").with_columns(plan_id=pl.lit(None, pl.String)).collect()
    )
    for table in "plans", "campaigns":
        shutil.rmtree(tmp_path / "store" / table)
    Store.open(outcome.store).append("campaigns", starts.to_arrow())
    assert_frame_equal(rank(outcome.store), outcome.comparison.table)
    assert outcome.comparison.table["instances"].item() == count
