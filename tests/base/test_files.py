import pytest

from peatrisk.base.errors import InputError, Log, Origin, refusal
from peatrisk.base.files import Folder, SealedFolder, read_text

HERE = Origin("site.yaml", 3, "probes")


@pytest.fixture
def site(tmp_path):
    for name in ("site/data/probes.csv", "site-old/probes.csv", "other.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("depth\n1\n")
    return tmp_path / "site"


@pytest.mark.parametrize("name", ["data/probes.csv", "data\\probes.csv", "./data/probes.csv", " data/probes.csv "])
def test_a_file_inside_is_found_and_recorded(site, name):
    folder = Folder(site)
    path = folder.find(name, HERE)
    assert folder.used == {"data/probes.csv": path}
    assert path.samefile(site / "data" / "probes.csv")


@pytest.mark.parametrize(
    "name",
    ["../other.csv", "..\\other.csv", "data/../../other.csv", "../site-old/probes.csv", "{outside}", "../absent"],
)
def test_a_file_outside_is_refused_whether_or_not_it_exists(site, name):
    with pytest.raises(InputError, match=r"site.yaml:3: probes names .* outside the folders that may be read"):
        Folder(site).find(name.format(outside=site.parent / "other.csv"), HERE)


@pytest.mark.parametrize(("target", "name"), [("other.csv", "link"), ("site-old", "link/probes.csv")])
def test_a_link_does_not_lead_outside(site, target, name):
    (site / "link").symlink_to(site.parent / target)
    with pytest.raises(InputError, match="outside the folders"):
        Folder(site).find(name, HERE)


@pytest.mark.parametrize("name", ["https://example.invalid/probes.csv", "file:///probes.csv", "\\\\example.invalid\\a"])
def test_an_address_is_refused(site, name):
    with pytest.raises(InputError, match="never uses the network"):
        Folder(site).find(name, HERE)


def test_a_folder_that_the_user_allows_is_read(site):
    assert Folder(site, [site.parent / "site-old"]).find("../site-old/probes.csv", HERE).is_file()


def test_a_misspelt_name_gets_a_suggestion(site):
    with pytest.raises(InputError, match=r"no such file. Did you mean probes.csv\?"):
        Folder(site).find("data/probs.csv", HERE)


@pytest.mark.parametrize("name", ["data", "", "a\0b", "x" * 5000], ids=["folder", "empty", "nul", "long"])
def test_a_name_that_can_be_no_file_is_a_clear_error(site, name):
    with pytest.raises(InputError, match="no such file"):
        Folder(site).find(name, HERE)


def test_a_sealed_folder_gives_only_the_files_that_it_was_handed(site):
    folder = SealedFolder(site, {"../survey.csv": site / "data" / "probes.csv"})
    assert folder.find("../survey.csv", HERE) == site / "data" / "probes.csv"
    with pytest.raises(InputError, match="not attached"):
        folder.find("data/probes.csv", HERE)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"x" * 101, "over the limit"),
        ("°".encode() + "°".encode("cp1252"), "is not text"),
        (b"PK\3\4\0" + b"x" * 20, "is not text"),
    ],
    ids=["large", "mixed", "binary"],
)
def test_a_file_that_is_too_large_or_not_text_is_refused(tmp_path, data, message):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "a", "a", most=100)


def test_problems_are_gathered_once_each_by_file_and_line():
    log = Log()
    for file, line in (("b", 9), ("a", 1), ("b", 2), ("b", 9)):
        with log.gathering():
            raise refusal(Origin(file, line, "x"), "is wrong.")
    with pytest.raises(InputError) as caught:
        log.raise_problems()
    assert str(caught.value) == "b:2: x is wrong.\nb:9: x is wrong.\na:1: x is wrong."
