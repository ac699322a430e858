"""The manual runs, and leaves nothing out."""

import ast
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from support import EXAMPLES, run

import proctorlab
from proctorlab.cli.main import COMMANDS
from proctorlab.design.calculator import CALCULATORS
from proctorlab.reading.specification import ALL_SETTINGS

ROOT = EXAMPLES.parent
PAGES = {
    path.name: path.read_text("utf-8")
    for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))
}
BLOCKS = re.compile(r"```(sh|python|toml)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize("name", [name for name, text in PAGES.items() if BLOCKS.search(text)])
def test_commands_and_code_run(name, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, block in BLOCKS.findall(PAGES[name]):
        if language == "python":
            exec(block, {})
        elif language == "toml":
            Path("a.toml").write_text(block, "utf-8")
            assert proctorlab.read_specification("a.toml").zones
        else:
            for line in block.splitlines():
                result = run(*shlex.split(line)[1:])
                assert result.exit_code == 0, (line, result.stderr)


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        for target in re.findall(r'(?:\]\(|src=")(?!http)([^)"#]+)', text):
            assert (ROOT / ("" if name == "README.md" else "docs") / target).exists(), (
                name,
                target,
            )


def test_every_command_calculator_setting_and_public_name_is_documented():
    manual = " ".join(PAGES.values())
    names = [
        name
        for module in ("", ".lab", ".field", ".design")
        for name in import_module(f"proctorlab{module}").__all__
    ]
    wanted = [f"proctorlab {command}" for command in COMMANDS]
    wanted += [
        f"`{name}`" for name in (*CALCULATORS, *(setting.key for setting in ALL_SETTINGS), *names)
    ]
    assert [text for text in wanted if text not in manual] == []


def test_every_finding_code_is_documented():
    codes = {
        node.args[0].value
        for path in Path(proctorlab.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and node.args
        and isinstance(node.args[0], ast.Constant)
        and ast.unparse(node.func) in ("Finding", "undecided", "work.note", "work.warn")
    }
    assert (
        len(codes) > 60
        and [code for code in codes if f"`{code}`" not in PAGES["findings.md"]] == []
    )


def test_links_to_headings_lead_somewhere():
    for name, text in PAGES.items():
        for page, anchor in re.findall(r"\]\((?:docs/)?([\w.-]*)#([^)]+)\)", text):
            headings = re.findall(r"(?m)^#+ (.*)", PAGES[page or name])
            anchors = [re.sub(r"[^\w -]", "", own.lower()).replace(" ", "-") for own in headings]
            assert anchor in anchors, (name, page, anchor)


def test_every_picture_is_used():
    manual = " ".join(PAGES.values())
    pictures = [path.name for path in (ROOT / "docs/images").glob("*.png")]
    assert pictures and [name for name in pictures if f"images/{name}" not in manual] == []
