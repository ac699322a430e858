"""Files are whole or absent, and their names mean the same on every system."""

import os
from pathlib import Path

import pytest
from support import EXAMPLES, run

import proctorlab
from proctorlab import disk


def test_a_draft_is_synced_before_it_takes_its_name_and_the_folder_after(tmp_path, monkeypatch):
    path, seen = tmp_path / "out.csv", []
    monkeypatch.setattr(os, "fsync", lambda _: seen.append(path.exists()))
    with disk.drafted(path) as draft:
        draft.write_bytes(b"whole")
    assert seen == ([False] if os.name == "nt" else [False, True])
    assert [own.read_bytes() for own in tmp_path.iterdir()] == [b"whole"]


def test_a_draft_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "out.csv").write_bytes(b"old")
    with pytest.raises(OSError, match="full"), disk.drafted(path) as draft:
        draft.write_bytes(b"ha")
        raise OSError("The disk is full")
    assert [own.read_bytes() for own in tmp_path.iterdir()] == [b"old"]


def test_a_file_that_is_held_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    replace, refusals = Path.replace, [PermissionError()] * 2

    def held(self, target):
        if refusals:
            raise refusals.pop()
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", held)
    with disk.drafted(tmp_path / "out.csv") as draft:
        draft.write_bytes(b"whole")
    assert (tmp_path / "out.csv").read_bytes() == b"whole"


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "lab.csv").write_bytes((EXAMPLES / "worksheet.csv").read_bytes())
    result = run("curve", "~/lab.csv", "--export=~/a.csv", "--plot", "~/b.svg", "--gs", "2.7")
    assert result.exit_code == 0 and (tmp_path / "a.csv").exists() and (tmp_path / "b.svg").exists()
    assert len(proctorlab.read_curves("~/lab.csv")) == 1
    assert [disk.from_home(text) for text in ("~2.65", "~$lab.xlsx")] == ["~2.65", "~$lab.xlsx"]


def test_a_sample_named_like_a_device_gets_its_chart(tmp_path):
    points = ((10, 1.7), (12, 1.76), (14, 1.78), (16, 1.75))
    rows = [f"{name},{w},{dry}" for name in ("CON", "nul.1", "CON-2") for w, dry in points]
    text = "\n".join(["Sample,Water content (%),Dry density (Mg/m3)", *rows])
    assert run("curve", "-", "--plot", tmp_path / "{id}.svg", stdin=text).exit_code == 0
    names = {own.stem for own in tmp_path.iterdir()}
    assert names == {"test_CON", "test_nul.1", "CON-2"}


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ags"])
def test_an_export_keeps_a_strangers_file_but_replaces_its_own(tmp_path, kind):
    (path := tmp_path / f"lab.{kind}").write_bytes(b"Readings that exist nowhere else")
    said = [run("curve", EXAMPLES / "worksheet.csv", "--export", path).stderr for _ in range(2)]
    assert [f"lab.{kind}.bak" in own for own in said] == [True, False]
    [kept] = tmp_path.glob("*.bak")
    assert kept.read_bytes() == b"Readings that exist nowhere else"


def test_one_jobs_archive_does_not_erase_anothers(tmp_path):
    for name in ("a", "b", "b"):
        run("project", "create", tmp_path / name, "--job", name)
        run("project", "export", tmp_path / name, tmp_path / "all.json")
    assert [own.name for own in tmp_path.glob("*.bak")] == ["all.json.bak"]


def test_an_export_that_was_edited_is_kept(tmp_path):
    export = ("curve", EXAMPLES / "worksheet.csv", "--export", path := tmp_path / "out.csv")
    run(*export)
    path.write_bytes(edited := path.read_bytes() + b"My comment\r\n")
    assert "out.csv.bak" in run(*export).stderr
    assert (tmp_path / "out.csv.bak").read_bytes() == edited
