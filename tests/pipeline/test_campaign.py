import pytest

from shopbench import Campaign, InputError
from shopbench.pipeline.definition.bundled import bundled_campaigns
from shopbench.pipeline.driver.start import prepare

TEXT = """# Première série
name = "café"
problem = "earliness-tardiness"

[[instances]]
generator = "fernandez-viagas"
jobs = [6]
machines = 3

[[algorithms]]
name = "edd"
"""


def read(tmp_path, data):
    (tmp_path / "c.toml").write_bytes(data if isinstance(data, bytes) else data.encode())
    return Campaign.read(tmp_path / "c.toml")


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_editor_gives_the_same_campaign(tmp_path, encoding, newline):
    assert read(tmp_path, TEXT.replace("\n", newline).encode(encoding)) == read(tmp_path, TEXT)


def test_a_guessed_code_page_is_announced_unless_only_comments_depend_on_it(tmp_path):
    with pytest.warns(UnicodeWarning, match="cp1252.*café"):
        read(tmp_path, TEXT.encode("cp1252"))
    assert "Guessed the encoding" in prepare(tmp_path / "c.toml").notes[0]
    read(tmp_path, TEXT.replace("café", "cafe").encode("cp1252"))
    assert prepare(tmp_path / "c.toml").notes == []


def test_each_distinct_layout_and_doubt_is_reported_once(tmp_path):
    for number in range(5):
        (tmp_path / f"{number}.dat").write_text(f"job,Saw,Mill,Qty,due\nA,{number},2,3,40\nB,4,5,6,70\n")
    (tmp_path / "n.dat").write_text("3\n2\n50 60 70\n1 2\n3 4\n5 6\n")
    design = prepare(
        read(tmp_path, TEXT.partition("generator")[0] + 'files = "*.dat"\n[[algorithms]]\nname = "edd"')
    )
    table, naderi = design.layouts
    assert "0.dat and 4 more files" in table and "machines: Saw, Mill" in table and "Naderi" in naderi
    (doubt,) = design.notes
    assert doubt.startswith("0.dat and 4 more files: Ignored 'Qty'")


def test_a_word_processors_quotes_and_spaces_are_accepted(tmp_path):
    typeset = TEXT.replace('= "', "=\u00a0\u201c").replace('"', "\u201d")
    assert read(tmp_path, typeset) == read(tmp_path, TEXT)


@pytest.mark.parametrize(
    "path", [r'"data\new.csv"', r'"data\\new.csv"', r"'data\new.csv'", '[\n  "data\\new.csv",\n]']
)
def test_backslashes_in_paths_separate_folders(tmp_path, path):
    campaign = read(tmp_path, TEXT.replace('generator = "fernandez-viagas"', f"files = {path}"))
    assert campaign.instances[0].files == ["data/new.csv"]
    inline = f'problem = "makespan"\ninstances = {{ count = 1, files = {path} }}\nalgorithms.name = "neh"'
    assert read(tmp_path, inline).instances[0].files == ["data/new.csv"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("problem =", "problme =", "Unknown key 'problme'. Did you mean 'problem'"),
        ('problem = "earliness-tardiness"', "", "The key problem is missing"),
        ("earliness-tardiness", "earliness-tardines", "Did you mean 'earliness-tardiness'"),
        ("[[algorithms]]", "[[algorithm]]", "Did you mean 'algorithms'"),
        ('"edd"', '"edd"\ntimelimit = 1', r"\[\[algorithms\]\] table 1: .* Did you mean 'time_limit'"),
        ('"edd"', '"edd"\ntime_limit = -1', r"table 1: time_limit is -1, but it should be greater than 0"),
        ('"edd"', '"edd"\ntime_limit = [1, "x"]', "time_limit is 'x', but it should be a valid number"),
        ('"edd"', '"edd"\ntime_limit = nan', "time_limit is nan"),
        ('"edd"', '"edd"\niterations = true', "iterations is True"),
        ('"edd"', '"edd"\ntime_limit = 1\nms_per_operation = 1', "not both"),
        ('"edd"', '"edd"\ncommand = "./a.out 1"', "command is './a.out 1', but it should be a valid list"),
        ('"edd"', '"ach5"', "table 1: Unknown algorithm 'ach5'"),
        ('"edd"', '"frb4"\nparameters = { kk = 2 }', "Did you mean 'k'"),
        ('"edd"', '"frb4"\nparameters = { k = [] }', "k is an empty list"),
        ('"edd"', '"ig"\nparameters = { time_limit = 2 }', "belongs beside name"),
        ('"edd"', '"edd"\n[[algorithms]]\nname = "edd"\nlabel = "x"', "x is the same as edd"),
        ('"edd"', '"edd"\n[[algorithms]]\nname = "raj"\nlabel = "edd"', "Two algorithms are called edd"),
        ('"edd"', '"edd"\n[ranking]\nreference = "bets"', "Did you mean 'best'"),
        ('"edd"', '"edd"\n[ranking]\nexclude = ["ed"]', "Did you mean 'edd'"),
        ('"edd"', '"edd"\n[ranking]\nrefrence = "best"', r"\[ranking\]: Unknown key 'refrence'"),
        ('"edd"', "edd", "not valid TOML.*line 11.*\n +name = edd"),
        ("generator =", "genrator =", r"\[\[instances\]\] table 1: .*exactly one of .* found genrator"),
        ("machines = 3", "machine = 3", "Did you mean 'machines'"),
        ("machines = 3", "machines = 3\ncount = 0", r"\[\[instances\]\] table 1: count is 0"),
        ("machines = 3", "machines = 3\ncount = 100_000_001", "100,000,001 runs; the limit is 100,000,000"),
        ("[6]", "[6, 0]", "Parameter jobs of generator fernandez-viagas is 0"),
        ('generator = "fernandez-viagas"', 'suite = "vallada"', "has no jobs = 6. Choose from: 50, 150"),
        ('generator = "fernandez-viagas"', 'files = "*.csv"', r"No file matches '\*.csv'"),
        ('generator = "fernandez-viagas"\njobs = [6]\nmachines = 3', 'suite = "taillard"', "needs due dates"),
    ],
)
def test_a_mistake_is_named_before_anything_starts(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        prepare(read(tmp_path, TEXT.replace(old, new)))


@pytest.mark.parametrize(
    ("name", "message"), [("quikstart", "Did you mean 'quickstart'"), ("no/such.toml", "no campaign file")]
)
def test_an_unknown_campaign_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        Campaign.read(name)


@pytest.mark.parametrize("name", bundled_campaigns())
def test_every_bundled_campaign_resolves(name):
    design = prepare(name)
    labels = {variant.label for variant in design.variants}
    assert design.campaign.name == name
    assert design.campaign.description
    assert {label for table in design.campaign.published for label in table.values} <= labels
