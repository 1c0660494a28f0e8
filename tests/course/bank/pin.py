"""The record of what students were given. `python -m tests.course.bank.pin NN` adds the new questions of set NN."""

import hashlib
import json
import sys
from pathlib import Path

from reltools.course import bank
from reltools.course.givens import with_plain_dicts

STUDENTS = [("", "practice"), ("", "s0012345"), ("a course's salt", "zoë")]


def file_for(chapter):
    return Path(__file__).parent / "pinned" / f"{chapter}.json"


def record(question):
    """Three students' givens in full, and a digest of a hundred more, which notices a change at the edge of a range."""

    def given(salt, student):
        return json.dumps(with_plain_dicts(vars(question.draw(student, salt=salt))), ensure_ascii=False)

    more = hashlib.sha256("".join(given("", str(number)) for number in range(100)).encode()).hexdigest()[:16]
    return {student: given(salt, student).replace('"', "'") for salt, student in STUDENTS} | {"100 more": more}


def pinned(chapter):
    return json.loads(file_for(chapter).read_text(encoding="utf-8")) if file_for(chapter).exists() else {}


if __name__ == "__main__":
    for chapter in map(bank.chapter_number, sys.argv[1:]):
        records = {name: record(q) if q.givens else {} for name, q in bank.questions(chapter).items()} | pinned(chapter)
        file_for(chapter).write_text(json.dumps(records, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
