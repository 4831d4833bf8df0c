"""Start-up, and what the program does for itself on Windows."""

import os
import signal
import subprocess
import sys

import pytest

import texcore
from commands import succeed
from texcore.cli import overview, windows
from texcore.cli.commands import build_parser
from textures import noise

on_windows = pytest.mark.skipif(os.name != "nt", reason="it needs Windows")


def test_the_overview_lists_every_command_as_it_describes_itself():
    parsers = next(action.choices for action in build_parser()._actions if action.choices)
    summaries = {name: parser.description.partition("\n")[0] for name, parser in parsers.items()}
    assert summaries == overview.EVERYDAY | overview.OTHERS


@pytest.mark.parametrize(("flag", "text"), [("--help", "detile"), ("--version", " threads)")])
def test_help_and_version_load_no_numpy(flag, text):
    command = [sys.executable, "-X", "importtime", "-m", "texcore", flag]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert text in done.stdout
    assert "numpy" not in done.stderr


def test_patterns_and_the_home_folder_are_expanded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "b[1].jpg", "a[1].jpg", "c.png", "~draft.jpg":
        (tmp_path / name).touch()
    words = ["*[1].jpg", "*.tif", "~draft.jpg", "--x=*", "~/in.png"]
    home = os.path.expanduser("~/in.png")
    assert windows.expanded(words) == ["a[1].jpg", "b[1].jpg", *words[1:4], home]


def test_ctrl_break_interrupts_as_ctrl_c_does():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # it may have been ignored
    try:
        with pytest.raises(KeyboardInterrupt):
            windows.on_console_event(1)
    finally:
        signal.signal(signal.SIGINT, before)


@on_windows
def test_the_program_expands_patterns_and_names_a_file_that_is_held_open(tmp_path):
    texcore.imwrite(tmp_path / "in.png", noise())
    command = [sys.executable, "-m", "texcore", "quilt", "i*.png", "-o", "out.png"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
    with open(tmp_path / "out.png", "rb"):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "another program has it open" in done.stderr) == (2, True)
    succeed("quilt", tmp_path / "in.png", "-o", tmp_path / "out.png")
