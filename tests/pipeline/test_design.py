import shopbench
from shopbench.pipeline.definition.design import resolve
from shopbench.pipeline.definition.identity import digest, run_id
from tests.pipeline.support import campaign, generated, own


def variants(folder, *algorithms, **keys):
    return resolve(campaign(folder, algorithms, **keys)).variants


def names(folder, table, count=None):
    families = resolve(campaign(folder, instances=table), count).families
    return [family.make(index).name for family in families for index in range(family.count)]


def test_a_label_shows_only_what_is_given_as_a_list(tmp_path):
    found = variants(
        tmp_path,
        {"name": "ACH1", "parameters": {"a": [0.8, 1.0], "b": 0.4, "c": [25]}},
        {"name": "ils", "label": "quick", "iterations": [5, 10]},
    )
    labels = ["ach1[a=0.8,c=25]", "ach1[a=1.0,c=25]", "quick[iterations=5]", "quick[iterations=10]"]
    assert [variant.label for variant in found] == labels


def test_only_algorithms_that_draw_random_numbers_repeat(tmp_path):
    found = variants(
        tmp_path, "edd", "ils", {"name": "ils", "label": "x", "cpus": 2, "repeats": 1}, repeats=3, seed=5
    )
    assert [list(variant.seeds) for variant in found] == [[0], [5, 6, 7], [5]]


def test_identity_follows_what_a_result_depends_on(tmp_path):
    def identity(problem="earliness-tardiness", **keys):
        return variants(tmp_path, {"name": "ig"} | keys, problem=problem)[0].id

    assert (
        identity() == identity(label="x", memory_limit=500, timeout=99, repeats=4) == identity(time_limit=10)
    )
    changed = [
        identity(time_limit=9),
        identity(ms_per_operation=10),
        identity(iterations=10),
        identity(cpus=2),
    ]
    assert len({identity(), identity("tardiness"), *changed}) == 6


def test_a_users_function_is_known_by_its_code_and_not_its_label(tmp_path):
    [first], [renamed] = variants(tmp_path, own("fine")), variants(tmp_path, own("fine", "other"))
    assert first.id == renamed.id


def test_hashes_never_change():
    assert digest("a", {"k": 2, "b": [0.5]}) == "d1f99837dfb16aa00a1b26005f635008"
    assert run_id("0" * 32, "f" * 32, 7) == "11ccc1813e356c316cde8185265d34a9"


def test_tables_are_crossed_and_a_class_listed_twice_counts_once(tmp_path):
    assert len(set(names(tmp_path, [generated(2, jobs=[4, 5], machines=[2, 3])]))) == 8
    assert names(tmp_path, [generated(2), generated(3)]) == names(tmp_path, generated(3))
    assert names(tmp_path, generated(9), count=2) == names(tmp_path, generated(3))[:2]


def test_a_suite_is_filtered_by_factor_name_and_count(tmp_path):
    small = {"suite": "vallada", "jobs": [50], "machines": 10}
    everything = names(tmp_path, small)
    assert len(everything) == 45
    assert names(tmp_path, small, count=1) == everything[::5]
    assert names(tmp_path, small | {"names": everything[3:5]}) == everything[3:5]


def test_files_are_found_from_the_campaigns_folder(tmp_path):
    (tmp_path / "plant [2]").mkdir()
    for name, due in (("a", 9), ("b", 8), ("~$a", 7)):
        (tmp_path / f"plant [2]/{name}.csv").write_text(f"job,M1,M2,due date\nx,1,2,{due}\ny,3,4,5\n")
    assert names(tmp_path / "plant [2]", {"files": "*.csv"}) == ["a", "b"]
    (tmp_path / "plant [2]/faults.py").unlink()
    assert names(tmp_path, {"files": ["plant [2]/b.csv", "plant [2]"]}) == ["b", "a"]


def test_instances_can_be_objects_and_what_a_problem_ignores_is_said_once(tmp_path):
    instances = [shopbench.Instance([[1, 2], [3, due]], [due, 5], weights=[1, 2]) for due in (3, 4)]
    design = resolve(campaign(tmp_path, instances=instances))
    assert [family.make(0) for family in design.families] == instances
    assert design.notes == ["earliness-tardiness ignores weights."]
