"""Compare new uploads with the work that was graded before, to decide which notebooks must be run."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .assignments import Assignment
from .intake.owners import Submission, may_be_the_notebook
from .intake.roster import Student, StudentIndex
from .marks.gradebook import AssignmentGradebook
from .running import batch, work
from .running.execution import Limits
from .running.work import Work


class Planner(NamedTuple):
    assignment: Assignment
    source: str  # the name of the folder or zip that holds the new uploads
    roster: StudentIndex
    limits: Limits
    again: bool
    book: AssignmentGradebook
    remove_files: Callable[[str], None]  # removes the files made for a student's key

    def plan(self, submissions: list[Submission]) -> list[batch.Job]:
        """A job for each notebook that must be run. Stored work that need not be run is brought up to date."""
        by_key = {submission.student.key: submission for submission in submissions}
        newcomers = [submission for key, submission in by_key.items() if not work.exists(self.assignment, key)]
        fingerprint = work.fingerprint(self.assignment)
        new_runs = {key: partial(self._new_work, submission, []) for key, submission in by_key.items()}
        reruns: list[batch.Job] = []

        for earlier in work.each(self.assignment):
            key = earlier.student.key
            submission = by_key.get(key)
            if submission is None:
                new_owner = self._new_owner(earlier, submissions, newcomers)
                if new_owner is not None:
                    self._move_marks(key, new_owner.key)
                    continue
            elif self._replaces(submission, earlier):
                self.book.flag_if_hand_marked(key)
                new_runs[key] = partial(self._new_work, submission, self._replaced_uploads(earlier))
                continue
            else:
                new_runs.pop(key, None)
                work.save(self.assignment, self._updated(earlier, submission))

            # The earlier work still counts.
            if self.again or not self._is_up_to_date(earlier, fingerprint):
                reruns.append(partial(work.load, self.assignment, key))
        return [*new_runs.values(), *reruns]

    def _new_work(self, submission: Submission, elsewhere: list[str]) -> Work:
        return batch.read_submission(submission, self.assignment, self.source)._replace(elsewhere=elsewhere)

    def _new_owner(self, earlier: Work, submissions: list[Submission], newcomers: list[Submission]) -> Student | None:
        """Who owns an earlier upload now, if a roster has been given or the file's name has been corrected."""
        for submission in submissions:
            if submission.upload.name == earlier.upload and submission.digest == earlier.digest:
                return submission.student
        # Work that is known to be one student's stays theirs, even if someone else hands in a copy.
        is_on_roster = self.roster.find(earlier.student.id) is not None
        typed_own_id = bool(earlier.student.aliases & set(earlier.run.typed))
        if is_on_roster or typed_own_id:
            return None
        copies = [submission for submission in newcomers if submission.digest == earlier.digest]
        return copies[0].student if len(copies) == 1 else None

    def _move_marks(self, old_key: str, new_key: str) -> None:
        self.book.rename(old_key, new_key)
        work.forget(self.assignment, old_key)
        self.remove_files(old_key)

    def _replaces(self, submission: Submission, earlier: Work) -> bool:
        """Within one folder, the file that is there now counts. Between two folders, the later file counts."""
        if submission.digest == earlier.digest:
            return False
        if earlier.source != self.source:
            return submission.rank >= earlier.rank
        if submission.upload.name == earlier.upload:
            return True
        # A file that cannot be this assignment's notebook does not replace one that can.
        return may_be_the_notebook(submission.rank) or not may_be_the_notebook(earlier.rank)

    def _replaced_uploads(self, earlier: Work) -> list[str]:
        """The uploads from other folders that do not count, once `earlier` has been replaced."""
        if earlier.source == self.source:
            return earlier.elsewhere
        return _with_name(earlier.elsewhere, f"an earlier {earlier.upload}")

    def _updated(self, earlier: Work, submission: Submission) -> Work:
        """The earlier work, with what is learnt from a submission that does not replace it."""
        name = submission.upload.name
        if submission.digest == earlier.digest:
            return earlier._replace(student=submission.student, upload=name, others=submission.others)
        if may_be_the_notebook(submission.rank):
            name = f"an earlier {name}"
        return earlier._replace(student=submission.student, elsewhere=_with_name(earlier.elsewhere, name))

    def _is_up_to_date(self, earlier: Work, fingerprint: str) -> bool:
        """Whether running it again would record the same answers."""
        if earlier.conditions[:1] != [fingerprint]:
            return False
        # New limits on time and memory matter only to a notebook that reached a limit.
        return not earlier.run.trouble or earlier.conditions[1:] == list(self.limits)


def _with_name(names: list[str], name: str) -> list[str]:
    return names if name in names else [*names, name]
