"""Set a batch of uploads beside what was graded before: what still stands, what has moved, and what must run."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .assignments import Assignment
from .intake.owners import Handed
from .intake.roster import Directory
from .marks.gradebook import Book
from .running import batch, work
from .running.execution import Limits
from .running.work import Work


class Planner(NamedTuple):
    assignment: Assignment
    source: str  # the name of this batch's folder or zip
    roster: Directory
    limits: Limits
    again: bool
    book: Book
    withdraw: Callable[[str], None]  # removes the files made for a student's key

    def plan(self, handed: list[Handed]) -> list[batch.Job]:
        now, fingerprint = {each.student.key: each for each in handed}, work.fingerprint(self.assignment)
        jobs = {key: partial(self._fresh, each, []) for key, each in now.items()}
        newcomers = [each for key, each in now.items() if not work.exists(self.assignment, key)]
        reruns: list[batch.Job] = []
        for earlier in work.each(self.assignment):
            key = earlier.student.key
            if key not in now and (moved := self._same_file(earlier, handed, newcomers)):
                self.book.rename(key, moved.student.key)
                work.forget(self.assignment, key)
                self.withdraw(key)
            elif key in now and self._replaces(now[key], earlier):
                self.book.flag_if_hand_marked(key)
                passed_over = [f"an earlier {earlier.upload}"] * (earlier.source != self.source)
                jobs[key] = partial(self._fresh, now[key], _joined(earlier.elsewhere, passed_over))
            else:
                if jobs.pop(key, None):
                    work.save(self.assignment, self._updated(earlier, now[key]))
                if self.again or not self._still_good(earlier, fingerprint):
                    reruns.append(partial(work.load, self.assignment, key))
        return [*jobs.values(), *reruns]

    def _fresh(self, handed: Handed, elsewhere: list[str]) -> Work:
        return batch.unrun(handed, self.assignment, self.source)._replace(elsewhere=elsewhere)

    def _same_file(self, earlier: Work, handed: list[Handed], newcomers: list[Handed]) -> Handed | None:
        """An upload that has another owner now, because a roster has come or its name has been put right."""
        if named_alike := [
            each for each in handed if (each.upload.name, each.digest) == (earlier.upload, earlier.digest)
        ]:
            return named_alike[0]
        # Work that is known to be one student's stays theirs, even if someone else hands in a copy.
        if self.roster.find(earlier.student.id) or earlier.student.aliases & set(earlier.run.typed):
            return None
        copies = [each for each in newcomers if each.digest == earlier.digest]
        return copies[0] if len(copies) == 1 else None

    def _replaces(self, handed: Handed, earlier: Work) -> bool:
        """Within one folder, what is there now counts. Between folders, the later does, whichever came first."""
        if handed.digest == earlier.digest:
            return False
        if earlier.source == self.source:
            return handed.upload.name == earlier.upload or handed.rank[0] >= earlier.rank[0]
        return handed.rank >= earlier.rank

    def _updated(self, earlier: Work, handed: Handed) -> Work:
        if handed.digest == earlier.digest:
            return earlier._replace(student=handed.student, upload=handed.upload.name, others=handed.others)
        elsewhere = _joined(
            earlier.elsewhere, [f"an earlier {handed.upload.name}" if handed.rank[0] else handed.upload.name]
        )
        return earlier._replace(student=handed.student, elsewhere=elsewhere)

    def _still_good(self, earlier: Work, fingerprint: str) -> bool:
        """Other limits matter only to a notebook that met one."""
        same_limits = not earlier.run.trouble or earlier.conditions[1:] == list(self.limits)
        return earlier.conditions[:1] == [fingerprint] and same_limits


def _joined(names: list[str], more: list[str]) -> list[str]:
    return list(dict.fromkeys(names + more))
