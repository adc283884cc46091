"""The cached parser is the grammar's, whatever state the cache is in."""

import subprocess
from pathlib import Path

import pytest
from support import QHAAR

from qhaar.grammar.cache import cache_folder, cached_parser


def reading(word="yes"):
    return cached_parser(f'start: "a" -> {word}', None, parser="lalr").parse("a").data


def files():
    return [path for path in cache_folder().rglob("*") if path.is_file()]


def test_the_cache_lies_in_the_users_own_folder(monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: Path("home"))
    monkeypatch.setenv("QHAAR_CACHE", "own")
    monkeypatch.setenv("XDG_CACHE_HOME", "all")
    for variable, folder in (("QHAAR_CACHE", "own"), ("XDG_CACHE_HOME", "all/qhaar")):
        assert cache_folder() == Path(folder)
        monkeypatch.delenv(variable)
    assert cache_folder() == Path("home/.cache/qhaar")


def test_a_parser_is_built_once_for_each_grammar(monkeypatch):
    assert (reading(), reading("other")) == ("yes", "other")
    monkeypatch.setattr("lark.Lark.__init__", None)
    assert (reading(), reading("other")) == ("yes", "other")


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:200], lambda data: data.replace(b"yes", b"not")]
)
def test_a_damaged_file_is_replaced(damage, capfd):
    reading()
    (path,) = files()
    path.write_bytes(damaged := damage(path.read_bytes()))
    assert reading() == "yes" and files() == [path] and path.read_bytes() != damaged
    assert capfd.readouterr() == ("", "")


def test_a_folder_that_cannot_be_made_does_no_harm(capfd):
    cache_folder().write_text("a file stands in its place")
    assert reading() == "yes" and capfd.readouterr() == ("", "")


def test_several_processes_may_fill_the_cache_at_once():
    command = [*QHAAR, "normalize", "a + a"]
    processes = [subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) for _ in range(3)]
    assert [process.communicate() for process in processes] == [("2 a\n", "")] * 3
    assert len([*(cache_folder() / "parser").iterdir()]) == 1
