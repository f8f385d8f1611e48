"""Every commit has its own rising version, however its sources were come by."""

import os
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest
from packaging.version import Version

ROOT = Path(__file__).parents[1]
PROVIDER = "csrc/versioning/commit_version.py"
NOON = "2031-03-04T12:00:00Z"

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="Git is not installed")


def git(folder, *arguments, at=NOON):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    environment = {**os.environ, "GIT_COMMITTER_DATE": at}
    return subprocess.check_output(["git", *identity, *arguments], cwd=folder, env=environment, text=True).strip()


def version(folder, project="."):
    return Version(runpy.run_path(str(folder / PROVIDER))["version"](folder / project))


def commit(folder, at=NOON):
    git(folder, "commit", "--quiet", "--allow-empty", "--message", "Change", at=at)
    return version(folder)


@pytest.fixture
def clone(tmp_path):
    if "$Format:" not in (ROOT / PROVIDER).read_text("utf-8"):
        pytest.skip("this copy came from an archive, which filled in its commit")
    folder = tmp_path / "clone"
    (folder / PROVIDER).parent.mkdir(parents=True)
    for name in (PROVIDER, "csrc/CMakeLists.txt", ".gitattributes"):
        shutil.copy(ROOT / name, folder / name)
    git(folder, "init", "--quiet")
    git(folder, "add", ".")
    commit(folder, "2031-01-01T00:00:00Z")
    return folder


def test_a_version_gives_the_commits_time_and_hash(clone):
    found = commit(clone, "2031-03-04T14:00:00+02:00")
    assert (found.micro, found.local) == (20310304120000, "g" + git(clone, "rev-parse", "HEAD")[:7])
    assert version(clone, "csrc") == found > Version("0.1.0")


def test_versions_rise_through_one_second_a_wrong_clock_and_a_merge(clone):
    versions = [commit(clone), commit(clone), commit(clone, "2001-01-01T00:00:00Z")]
    git(clone, "checkout", "--quiet", "-b", "side")
    versions.append(commit(clone, "2032-01-01T00:00:00Z"))
    git(clone, "checkout", "--quiet", "-")
    git(clone, "merge", "--quiet", "--no-ff", "--no-edit", "side")
    releases = [each.release for each in (*versions, version(clone))]
    assert releases == sorted(set(releases))


def test_a_shallow_clone_an_archive_and_an_sdist_agree_with_the_clone(clone, tmp_path):
    expected = commit(clone)
    git(tmp_path, "clone", "--quiet", "--depth=1", clone.as_uri(), "shallow")
    git(clone, "archive", "--output", tmp_path / "archive.zip", "HEAD")
    shutil.unpack_archive(tmp_path / "archive.zip", clone / "archive")
    shutil.copytree(clone / "csrc", clone / "sdist/csrc")
    (clone / "sdist/PKG-INFO").write_text(f"Metadata-Version: 2.2\nName: cuelift\nVersion: {expected}\n")
    commit(clone)  # the repository that they were unpacked in has no say
    assert {version(folder) for folder in (tmp_path / "shallow", clone / "archive", clone / "sdist")} == {expected}


def test_edits_are_marked_and_a_users_own_files_are_not(clone):
    committed = version(clone)
    (clone / "match.mp4").touch()
    assert version(clone) == committed
    (clone / ".gitattributes").write_text("")
    assert str(version(clone)) == f"{committed}.modified"


def test_copies_without_history_differ_as_their_sources_do(clone):
    shutil.copytree(clone / "csrc", clone / "copy/csrc")
    before = version(clone / "copy")
    (clone / "copy/csrc/new.cpp").write_text("int answer;")
    assert before.micro == 0
    assert version(clone / "copy") != before
