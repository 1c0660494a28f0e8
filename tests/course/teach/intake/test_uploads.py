"""Which files there are, whose they are, and which count. No notebook runs here."""

import os
import zipfile

import pytest

from reltools.course.teach import assignments, folder, handout
from reltools.course.teach.intake import owners, uploads
from reltools.course.teach.intake.roster import Student, StudentIndex
from tests.course.teach.classroom import as_bytes, filled_in, hand_in

PDF = b"%PDF-1.7"


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    return assignments.choose(folder.Course(tmp_path_factory.mktemp("course"), "salt"), "07", ["1"], [], None)


@pytest.fixture
def sorted_out(week, tmp_path):
    """Files are given as {name: typed id, or content}, the earliest first."""

    def run(files, roster=()):
        blank = handout.notebook_for(week)
        hand_in(tmp_path, {n: filled_in(blank, what) if isinstance(what, str) else what for n, what in files.items()})
        for age, name in enumerate(files):
            os.utime(tmp_path / name, (1e9 + 10 * age,) * 2)
        with uploads.listing(tmp_path) as listed:
            return {
                each.student.id: each.upload.name
                for each in owners.find_submissions(listed, StudentIndex(roster), week)
            }

    return run


@pytest.mark.parametrize(
    ("name", "typed", "owner"),
    [
        ("007.ipynb", "7", "007"),
        ("s1.ipynb", "s2", "s1"),
        ("S1.IPYNB", "s1", "S1"),
        ("a.b-1.ipynb", "practice", "a.b-1"),
        ("s1 (2).ipynb", "practice", "s1"),
        ("07-voting_s1.ipynb", "practice", "s1"),
        ("s1-Copy1.ipynb.json", "s1", "s1"),
        ("s1_my final answers.ipynb", "s1", "s1"),
        ("class/s1/07-voting.ipynb", "practice", "s1"),
        ("class/s1/Untitled.ipynb", "s1", "s1"),
        ("07-voting.ipynb", "s1", "07-voting"),
        ("s1_2026_12_20.ipynb", "s1", "s1"),
        ("student1_501_9001_work.ipynb", "s1", "501"),
        ("onestudent_501_9001_07-voting.ipynb", "s1", "501"),
        ("onestudent_LATE_501_9001_07-voting-1.ipynb", "s1", "501"),
        ("Student One_88_assignsubmission_file_/07-voting.ipynb", "s1", "88"),
        ("Student One_88_assignsubmission_file_07-voting.ipynb", "s1", "88"),
    ],
)
def test_the_owner_comes_from_the_name(sorted_out, name, typed, owner):
    assert sorted_out({name: typed}) == {owner: name}


@pytest.mark.parametrize(
    ("name", "typed", "owner"),
    [
        ("002/003.ipynb", "003", "002"),
        ("2/003.ipynb", "003", "003"),
        ("3.ipynb", "practice", "003"),
        ("hw_2_003.ipynb", "002", "003"),
        ("07_voting_003.ipynb", "practice", "003"),
        ("003_2026_12_20.ipynb", "practice", "003"),
        ("John_Smith_003_07_voting.ipynb", "practice", "003"),
        ("002 and 003.ipynb", "003", "003"),
        ("002 and 003.ipynb", "practice", "002 and 003"),
        ("sorensenbjorn_2_9001_work.ipynb", "002", "007"),
        ("Somebody Else_2_assignsubmission_file_/work.ipynb", "003", "moodle-2"),
        ("somebodyelse_002_9001_work.ipynb", "002", "002"),
    ],
)
def test_a_stray_number_in_a_name_does_not_pick_a_student(sorted_out, name, typed, owner):
    roster = [Student("002", "Student Two"), Student("003", "Student Three"), Student("007", "Bjørn Sørensen")]
    assert sorted_out({name: typed}, roster) == {owner: name}


def test_students_with_a_folder_each_are_known_by_it(sorted_out):
    assert list(sorted_out({"a/work.ipynb": "practice", "b/work.ipynb": "practice", "c/x.ipynb": "x1"})) == list("abc")


def test_a_roster_names_the_users_of_a_course_system(sorted_out):
    roster = [Student("s1", "Zoë Müller"), Student("s2", "Two, Student"), Student("s3", "A B"), Student("s4", "A B")]
    files = ["mullerzoe_501_1_x.ipynb", "Student Two_88_assignsubmission_file_/x.ipynb", "ba_503_2_x.ipynb"]
    assert sorted_out(dict.fromkeys(files, "s3"), roster) == dict(zip(["s1", "s2", "canvas-503"], files, strict=True))


def test_two_users_with_one_name_are_not_merged(sorted_out):
    files = {"ba_501_1_x.ipynb": "s1", "ba_502_2_x.ipynb": "s1"}
    assert set(sorted_out(files, [Student("s1", "A B")])) == {"canvas-501", "canvas-502"}


def test_the_systems_number_decides_when_the_roster_has_it(sorted_out):
    roster = [Student("s1", "A B", canvas="501"), Student("s2", "A B", canvas="502")]
    assert set(sorted_out({"ba_502_1_x.ipynb": "s1"}, roster)) == {"s2"}


@pytest.mark.parametrize(
    ("files", "counts"),
    [
        ({"s1 (1).ipynb": "s1", "s1.ipynb": "s1"}, "s1.ipynb"),
        ({"s1.ipynb": "s1", "s1 (1).ipynb": b'{"cells": ['}, "s1 (1).ipynb"),
        ({"s1.ipynb": "s1", "s1.pdf": PDF}, "s1.ipynb"),
        ({"s1/07-voting.ipynb": "s1", "s1/report.pdf": PDF}, "s1/07-voting.ipynb"),
        ({"a_5_10_x.ipynb": "s1", "a_5_9_x.ipynb": "s1"}, "a_5_10_x.ipynb"),
    ],
)
def test_the_latest_notebook_counts(sorted_out, files, counts):
    assert list(sorted_out(files).values()) == [counts]


def test_clutter_is_ignored(sorted_out):
    clutter = [".DS_Store", "Thumbs.db", "__MACOSX/s2.ipynb", ".ipynb_checkpoints/s3.ipynb", "._s4.ipynb"]
    assert list(sorted_out(dict.fromkeys(clutter, PDF) | {"s1.ipynb": "s1"})) == ["s1"]


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), as_bytes(content))
    return path


def refusal(source):
    with pytest.raises(ValueError, match=source.name) as error, uploads.listing(source):
        pass
    return str(error.value)


@pytest.mark.parametrize("name", ["../s1.ipynb", "a/../../s1.ipynb", "/s1.ipynb", "..\\s1.ipynb", "C:\\s1.ipynb"])
def test_a_zip_with_a_path_that_escapes_is_refused(tmp_path, name):
    assert "leads out of it" in refusal(zipped(tmp_path / "class.zip", {"s2.ipynb": PDF, name: PDF}))
    assert os.listdir(tmp_path) == ["class.zip"]


def test_a_zip_past_the_size_is_refused_without_being_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        archive.writestr("s1.ipynb", PDF)
        archive.getinfo("s1.ipynb").file_size = 2_000_000_001
    assert "the limit is 2,000,000,000" in refusal(tmp_path / "class.zip")


def test_what_is_no_folder_of_uploads_is_refused(tmp_path):
    assert "no uploads" in refusal(tmp_path)
    assert "no folder or zip" in refusal(tmp_path / "typo")
    (tmp_path / "cut.zip").write_bytes(zipped(tmp_path / "whole.zip", {"s1.ipynb": PDF}).read_bytes()[:40])
    assert "cut short" in refusal(tmp_path / "cut.zip")


def test_a_damaged_or_huge_entry_spoils_only_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(uploads, "MOST_FILE_BYTES", 100)
    path = zipped(tmp_path / "class.zip", {"a": b"first", "b": b"x" * 101, "c": b"third"})
    path.write_bytes(path.read_bytes().replace(b"first", b"worst"))
    with uploads.listing(path) as (damaged, huge, good):
        for upload, status in [(damaged, "unreadable file"), (huge, "too large")]:
            with pytest.raises(uploads.UngradableError, match=status):
                upload.read()
        assert good.read() == b"third"


@pytest.mark.skipif(os.name == "nt", reason="links need special rights on Windows")
def test_a_link_is_not_followed(tmp_path):
    (hand_in(tmp_path, {"s1.ipynb": PDF}) / "s2.ipynb").symlink_to("s1.ipynb")
    with uploads.listing(tmp_path) as (_, link), pytest.raises(uploads.UngradableError, match="link"):
        link.read()


def test_an_entry_that_runs_past_the_end_of_its_zip_says_so(tmp_path):
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        archive.writestr("s1.ipynb", PDF)
        archive.getinfo("s1.ipynb").file_size = archive.getinfo("s1.ipynb").compress_size = 9999
    with uploads.listing(tmp_path / "class.zip") as (upload,), pytest.raises(uploads.UngradableError) as error:
        upload.read()
    assert error.value.status == "unreadable file"
    assert "cut short" in error.value.note or "Overlapped" in error.value.note  # a later zipfile sees it first


def test_a_huge_name_in_a_zip_is_shortened_and_keeps_its_owner(tmp_path, week):
    with uploads.listing(zipped(tmp_path / "class.zip", {f"s1/{'_' * 60_000}.ipynb": PDF})) as listed:
        assert len(listed[0].name) < 1000
        assert [each.student.id for each in owners.find_submissions(listed, StudentIndex([Student("s1")]), week)] == [
            "s1"
        ]
