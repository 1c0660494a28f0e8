"""The class list, as CSV and as xlsx."""

import re

from reltools.course.teach.intake.roster import StudentIndex, read_roster
from tests.fuzz import mutations, tables
from tests.fuzz.trials import Case, Reader

SAMPLES = [
    [line.split("|") for line in table.split(" / ")]
    for table in [
        "Student ID|Name|Email / 0012345|Élève, Un|one@example.org / s2|Two, Student| / 3|Student Three|",
        "Class list / First name|Surname|Username / Student|One|s1 / Student|Two|s2",
        "Student|ID|SIS User ID|SIS Login ID|Section / Points Possible / One, S|501|007|one|A / Two, S|502||two|B",
        "Identifier|Full name|Email address / Participant 88|Student One|one@example.org / Participant 89|Two|",
        "Our class / 007 / s2 / s3",
    ]
]
WORDS = ["id", "sid", "student", "name", "Last name", "Section", "email", "Identifier", "Participant 7", "Participant"]
WORDS += ["Points Possible", "s2", "S2", '="007"', '=""', '=" "', "'007", "2.02612E+11", "CON", "a b", "@example.org"]


def samples():
    contents = [tables.as_csv(rows).encode() for rows in SAMPLES]
    contents += [mutations.zipped(tables.as_xlsx(rows).items()) for rows in SAMPLES]
    return [Case({"roster": content}, {}) for content in contents]


def damaged(rng):
    damage = tables.damaged_xlsx if rng.random() < 0.2 else tables.damaged_csv
    options = {"encoding": rng.choice(["utf-8", "utf-16", "cp1250"])} if rng.random() < 0.05 else {}
    return Case({"roster": damage(rng, rng.choice(SAMPLES), WORDS)}, options)


def read(folder, **options):
    students, _ = read_roster(folder / "roster", **options)
    directory = StudentIndex(students)
    assert len({student.key for student in students}) == len(students) > 0
    for student in students:
        check_key(student)
        assert directory.find(student.id) in (student, None)


def check_key(student):
    assert re.fullmatch(r"[a-z0-9][a-z0-9_.@-]{0,59}", student.key), "the key is not safe as the name of a file"


READER = Reader(samples, damaged, read)
