"""A folder or zip of uploads, as far as each student's cells. No notebook runs."""

import json
from functools import cache
from pathlib import Path

import nbformat

from reltools.course.teach import assignments, folder, handout
from reltools.course.teach.intake import owners, uploads
from reltools.course.teach.intake.roster import Student, StudentIndex
from reltools.course.teach.running import batch
from tests.fuzz import mutations
from tests.fuzz.rosters import check_key
from tests.fuzz.trials import Case, Reader

NAMES = [
    ["s1.ipynb", "s1 (2).ipynb", "07-voting_s2.ipynb"],
    ["s1/07-voting.ipynb", "s2/Untitled-Copy1.ipynb"],
    ["onestudent_501_9001_07-voting.ipynb", "twostudent_LATE_502_9002_work.ipynb"],
    ["Student One_88_assignsubmission_file_/07-voting.ipynb", "Élève Deux_89_assignsubmission_file_work.ipynb"],
]
ROSTERS = [
    [],
    [Student("s1", "Student One", "s1"), Student("002", "Élève Deux", "002", "s2")],
    [Student("s1", "Student One", canvas="501"), Student("s2", "Student Two", moodle="89")],
]
IN_NAMES = ["s1", "s2", "002", ".ipynb", ".pdf", " (1)", " copy", "07-voting", "_5_6_", "_7_assignsubmission_", "a/"]
IN_CELLS = [
    "student_id = ",
    'student_id = " "',
    'student_id = "s2"\n',
    'Worksheet("08"',
    "Worksheet(",
    "heading",
    "code",
]
OTHER_FILES = [b"", b"%PDF-1.7", b"<html>", b"PK\3\4", b"{\\rtf1", b"{}"]


@cache
def week():
    return assignments.choose(folder.Course(Path(__file__).with_name("no-course"), "salt"), "07", ["1"], [], None)


@cache
def notebooks():
    notebook = handout.notebook_for(week())
    notebook.cells[1].source = 'student_id = "s1"'
    return [json.loads(nbformat.writes(notebook, version=version)) for version in (4, 4, 3)]


def whole(names):
    return [(name, json.dumps(notebook).encode()) for name, notebook in zip(names, notebooks(), strict=False)]


def samples():
    cases = [{"class.zip": mutations.zipped(whole(names))} for names in NAMES]
    return [Case(files, {"intact": True}) for files in cases + [in_folder(whole(names)) for names in NAMES]]


def damaged_notebook(rng):
    if rng.random() < 0.1:
        return rng.choice(OTHER_FILES)
    text = mutations.json_text(rng, rng.choice(notebooks()), IN_CELLS)
    return mutations.sometimes_raw(rng, mutations.encoded(rng, text))


def damaged(rng):
    members = [(name, damaged_notebook(rng) if rng.random() < 0.5 else old) for name, old in whole(rng.choice(NAMES))]
    if rng.random() < 0.6:
        members = mutations.renamed(rng, members, IN_NAMES)
    match rng.randrange(7):
        case 0:
            files = {"s1.ipynb": damaged_notebook(rng)}
        case 1 | 2:
            files = in_folder(members)
        case 3 | 4:
            files = {"class.zip": mutations.zipped(members)}
        case _:
            files = {"class.zip": mutations.archive(rng, members)}
    return Case(files, {"roster": rng.randrange(len(ROSTERS))})


def in_folder(members):
    """Those that can be files, within the folder."""
    files = {}
    for name, content in members:
        parts = name.encode().split(b"/")
        legal = len(name) < 200 and all(part.strip(b".") and b"\0" not in part and len(part) < 255 for part in parts)
        if legal and not any(f"{old}/".startswith(f"{name}/") or name.startswith(f"{old}/") for old in files):
            files[name] = content
    return {f"class/{name}": content for name, content in files.items()}


def read(place, roster=0, intact=False):
    with uploads.listing(next(place.iterdir(), place)) as files:
        handed = owners.find_submissions(files, StudentIndex(ROSTERS[roster]), week())
        names = [name for each in handed for name in (each.upload.name, *each.others)]
        assert sorted(names) == [file.name for file in files], "an upload was lost, or given to two students"
        for each in handed:
            check_key(each.student)
            work = batch.read_submission(each, week())
            assert bool(work.fault) != bool(work.cells), "there must be either a status or cells"
            assert not (intact and work.fault), work.fault
            assert not "".join(work.fault).endswith(": ."), "the note names no cause"
            json.dumps(work, ensure_ascii=False).encode()  # it must be fit to be written


READER = Reader(samples, damaged, read)
