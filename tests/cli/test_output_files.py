"""Writing the results never loses data."""

import subprocess

import pytest
from helpers import COMMAND

TABLE = "x,y\n1,2\n2,1\n3,4\n4,3\n5,5\n"


@pytest.fixture
def tau(tmp_path):
    (tmp_path / "in.csv").write_text(TABLE)

    def in_shell(rest):
        line = f"'{COMMAND}' tau --x x --y y --quiet --format csv {rest}"
        return subprocess.run(
            line, shell=True, cwd=tmp_path, capture_output=True, text=True, check=False
        )

    return in_shell


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_keeps_its_mode_and_the_link_to_it(tau, tmp_path, mode):
    (kept := tmp_path / "kept.csv").write_text("old")
    kept.chmod(mode)
    (tmp_path / "link").symlink_to("kept.csv")
    assert tau("in.csv --output link").returncode == 0
    assert kept.read_text() == tau("in.csv").stdout
    assert kept.stat().st_mode & 0o777 == mode
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "kept.csv", "link"]


@pytest.mark.parametrize(
    "rest", ["/dev/stdout >> log", "- >> log", "/dev/fd/3 3>> log", "/dev/stderr 2>> log"]
)
def test_a_stream_is_appended_to(tau, tmp_path, rest):
    (tmp_path / "log").write_text("earlier\n")
    assert tau(f"in.csv --output {rest}").returncode == 0
    assert (tmp_path / "log").read_text() == "earlier\n" + tau("in.csv").stdout


def test_the_longest_name_will_do(tau, tmp_path):
    assert tau(f"in.csv --output {'n' * 255}").returncode == 0
    assert (tmp_path / ("n" * 255)).read_text().startswith("group,x,y")


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("in.csv --output ./in.csv", "is the input file"),
        ("- --output in.csv < in.csv", "is the input file"),
        ("- --report in.csv < in.csv", "is the input file"),
        ("in.csv --output out --report ./out", "are the same file"),
        ("in.csv --output - --report -", "are the same file"),
        # The input is absent too, so these are found before it is read.
        ("absent --output in.csv/out", "cannot write in.csv/out: Not a directory"),
        ("absent --report nowhere/out", "cannot write nowhere/out: No such file"),
        ("absent --output new/", "it is a folder"),
        (f"absent --output {'n' * 256}", "File name too long"),
    ],
)
def test_a_bad_place_is_refused_first(tau, tmp_path, rest, cause):
    done = tau(rest)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"in.csv": TABLE}
