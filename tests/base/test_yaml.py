import codecs

import pytest

from peatrisk.base import limits
from peatrisk.base.errors import InputError, Log
from peatrisk.base.schema import conform
from peatrisk.base.yamlfile import dump_line, dump_yaml, parse_yaml, read_yaml

PACK = "format: 1\nid: a\nversion: 1\ntitle: T\nsteps: {y: {title: Y, formula: 1}}\n"


def parsed(text):
    log = Log()
    root = parse_yaml(text, "a.yaml", log)
    log.raise_problems()
    return root


def typed(text):
    root, log = parsed(text), Log()
    conform(root, "rules", log)
    log.raise_problems()
    return root


@pytest.mark.parametrize("text", ["No", "on", "010", "1:10", "1.10", "1e-3", "2022-01-02", "0x1F", ".nan", "None", "="])
def test_text_stays_as_it_was_typed(text):
    assert typed(f"{PACK}description: {text}").read("description") == text


@pytest.mark.parametrize(("text", "number"), [("010", 10), ("1e-3", 0.001), ('"25"', 25), ("2,5", 2.5), ("+.5", 0.5)])
def test_a_number_is_read_as_a_person_means_it(text, number):
    assert typed(f"{PACK}cells:\n  size_m: {text}").setting("cells", "size_m") == number


@pytest.mark.parametrize("text", ["1:10", "1,000", "0x1F", "1_000", ".inf", "nan", "1e999", "yes", "٣"])
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(InputError, match=r"a.yaml:7: cells.size_m is .*, but should be a number"):
        typed(f"{PACK}cells:\n  size_m: {text}")


@pytest.mark.parametrize(("text", "truth"), [("No", False), ("YES", True), ("false", False)])
def test_yes_and_no_are_truths_where_a_truth_is_wanted(text, truth):
    assert typed(f"{PACK}cells:\n  facets: {text}").setting("cells", "facets") is truth


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", "a.yaml:3: a is given twice, here and on line 1"),
        ("a: 1\n---\nb: 2", "a.yaml:3: starts a second document"),
        ("a: !!python/name:os.getcwd", "a.yaml:1: has the tag"),
        ("a: &x [*x]", r"a.yaml:1: \*x refers to no earlier"),
        ("a: >4\nb: 1", "a.yaml:1: has a value that starts with >"),
        ("a: > 150\nb: 1", 'a.yaml:1: .* Put the value in quotes: "> 150"'),
        ("a:\n\tb: 1", "a.yaml:2: .* Indent with spaces, not tabs"),
        ("a: Table 1: scores", "a.yaml:1: .* quote any text that holds a colon"),
        ("a: {{ x }}", "a.yaml:1: has a key that is not a plain name"),
        ("a: 1\nb: \x07", "a.yaml:2: holds a control character"),
        ("", "a.yaml:1: should hold lines of the form"),
        ("```yaml\na: 1\n```", "a.yaml:1: .* Remove the lines of backticks"),
        ("- a", "a.yaml:1: should hold lines of the form"),
    ],
)
def test_a_trap_is_refused_with_its_line_and_fix(text, message):
    with pytest.raises(InputError, match=message):
        parsed(text)


def test_aliases_and_merges_work_and_a_stated_key_wins():
    root = parsed("a: &base {x: 1, y: 2}\nb: {<<: *base, y: 3}")
    assert {key: node.text for key, node in root["b"].children.items()} == {"x": "1", "y": "3"}
    assert root["b"]["x"].origin.field == "b.x"


def test_aliases_cannot_expand_without_bound():
    lines = [f"a{level + 1}: &a{level + 1} [{', '.join([f'*a{level}'] * 9)}]" for level in range(12)]
    with pytest.raises(InputError, match="limit of 500,000 values"):
        parsed("\n".join(["a0: &a0 x", *lines]))


def test_nesting_is_limited_whether_typed_or_built_from_aliases():
    deep = limits.YAML_DEPTH + 1
    aliased = ["a0: &a0 x", *(f"a{level + 1}: &a{level + 1} [*a{level}]" for level in range(deep))]
    for text in ("a: " + "[" * deep + "]" * deep, "\n".join(aliased)):
        with pytest.raises(InputError, match="nested deeper than the limit"):
            parsed(text)
    with pytest.raises(InputError, match="nest"):
        parsed("a: " + "[" * 100_000)


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (b"", "utf-16"), (b"", "utf-16-le"), (b"", "cp1252")],
)
def test_a_file_reads_the_same_however_windows_saves_it(tmp_path, mark, encoding):
    (tmp_path / "a.yaml").write_bytes(mark + "a:\u00a01\r\nunit: “5 °”\r\n".encode(encoding))
    root = read_yaml(tmp_path / "a.yaml", "a.yaml", Log())
    assert (root["a"].text, root["unit"].text, root["unit"].origin.line) == ("1", "5 °", 2)


@pytest.mark.parametrize("text", ["No", "007", "null", "~", "a: b", "#fff", "x, y", "=1+1", "{{ x }}", "it's", "> 150"])
def test_dumped_text_reads_back_the_same(text):
    root = parsed("a: placeholder")
    root["a"].value = text
    assert parsed(dump_yaml(root))["a"].text == text
    assert parsed(f"b: {{c: {dump_line(root['a'])}}}")["b"]["c"].text == text
