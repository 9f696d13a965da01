"""Stored certificates keep opening. Never edit this test or its archive: a new format gets new ones."""

import hashlib
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import gridcert

ARCHIVE = Path(__file__).with_name("frozen") / "formats-1.zip"
CHECKSUM = "5fe592369b12d8d4b7fa6004819382c663295b7fafcf010b48be07c57f549651"
KINDS = """bundle census claim construction count discharging formula gluing growth kempe loss number order
rectifiable recurrence reducibility states strip theorem tiling"""


def test_the_archive_is_as_it_was_frozen():
    assert hashlib.sha256(ARCHIVE.read_bytes()).hexdigest() == CHECKSUM


def test_todays_checkers_verify_it():
    results = gridcert.verify(ARCHIVE).results
    assert [result["verdict"] for result in results] == ["verified"] * 33
    assert sorted({result["kind"] for result in results}) == KINDS.split()


def test_it_verifies_itself(tmp_path):
    with zipfile.ZipFile(ARCHIVE) as archive:
        archive.extractall(tmp_path)
    command = [sys.executable, "-I", "data/checkers/check.py", "--json", "."]
    done = subprocess.run(command, cwd=tmp_path / "gridcert-archive", capture_output=True)
    assert (done.returncode, len(json.loads(done.stdout)["results"])) == (0, 33)
