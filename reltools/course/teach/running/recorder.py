"""The part of grading that runs in the student's kernel. It reports answers as plain data, and judges nothing.

Nothing here is trusted. Code that tampers with it can only report another answer, or another id, which the student
could have typed anyway. Its limits keep an honest mistake from costing more than its own cell; `execution` enforces
them again from outside.
"""

import contextlib
import json
import signal
import sys
from typing import Any, NoReturn

from ... import worksheet
from ...givens import Givens, plain_id, shown

MIME = "application/x-reltools-report"
OUTPUTS = ("stream", "display_data", "update_display_data", "execute_result", "comm_open", "comm_msg")
MOST_OUTPUT = 300_000  # characters from one cell, which is room for a picture or two

Worksheet = worksheet.Worksheet


class TimeLimit(BaseException):
    """Not an Exception, so that a student's `except Exception` does not swallow it."""


class Recorder:
    """Watches the answers' variables, so a check cell may be edited, moved or missing.

    An answer is due to be recorded when it is checked, or else when the notebook moves on to another question. It is
    then as the student saw it, before later cells reuse the names that a function of theirs depends on.
    """

    def __init__(self, shell: Any, chapter: str, own_id: str, keywords: dict[str, Any], seconds: float) -> None:
        self.shell = shell
        self.chapter = chapter
        self.keywords = keywords  # for the assignment's Worksheet
        self.seconds = seconds
        self.values: dict[str, list[Any]] = {name: [] for name in keywords["points"]}  # each that a variable has held
        self.checked: dict[str, Any] = {}  # the last value given to each check
        self.sheets: dict[str, Worksheet] = {}  # from which each question's givens came
        self.asked: set[str] = set()
        self.just_checked: set[str] = set()  # checked since their answer was last recorded
        self.changed: set[str] = set()  # given a new value since their answer was last recorded
        self.due: set[str] = set()  # to be recorded after this cell
        self.room = MOST_OUTPUT  # how many more characters this cell may output
        self.send = shell.kernel.session.send
        shell.user_ns["sheet"] = _Sheet(self, own_id)  # in case the notebook's own set-up is lost, or fails

    def new_sheet(self, chapter: Any, student_id: str, **keywords: Any) -> Worksheet:
        if keywords.get("salt") != self.keywords["salt"]:  # a student trying out the book's own exercises
            return _OtherSheet(chapter, student_id, **keywords)
        sheet = _Sheet(self, student_id)
        self.report(typed=plain_id(student_id))
        return sheet

    def before_cell(self, _: Any) -> None:
        self.room = MOST_OUTPUT
        _alarm(self.seconds)

    def after_cell(self, _: Any) -> None:
        _alarm(0)
        for name, held in self.values.items():
            value = self.shell.user_ns.get(name, ...)
            is_new = not held or held[-1] is not value
            if value is not ... and is_new:
                held.append(value)
                self.changed.add(name)
        if self.due:
            self.report(due=sorted(self.due))

    def finish(self) -> None:
        self.due |= self.changed

    def skip(self, name: str) -> None:
        self.due.discard(name)
        self.changed.discard(name)

    def record(self, name: str) -> None:
        self.skip(name)
        _, question, givens = self.sheets[name]._find(name)
        # A blank does not wipe out an answer, since a copy of the blank cell may be left below it.
        for value in [*reversed(self.values[name]), self.checked.get(name, ...)]:
            result = question._record(value, givens)
            if "unanswered" not in result:
                break
        if "NameError" in result.get("unreadable", ""):  # what it needs may be defined further down
            self.changed.add(name)
        report = {"name": name, "id": self.sheets[name]._student_id, "record": result}
        if name in self.just_checked:
            self.just_checked.discard(name)
            checked = self.checked[name]
            report["checked"] = result if checked is value else question._record(checked, givens)
        self.report(**report)

    def report(self, **content: Any) -> None:
        kernel = self.shell.kernel
        message = {"data": {MIME: json.dumps(content)}, "metadata": {}}
        self.send(kernel.iopub_socket, "display_data", message, parent=kernel.get_parent())

    def send_within_limit(self, stream: Any, message: Any, content: Any = None, *others: Any, **keywords: Any) -> Any:
        """Replaces the kernel's own `send`, which is given either a whole message, or its type and its content."""
        if isinstance(message, str):
            kind, body = message, content
        else:
            kind, body = message["msg_type"], message["content"]
        if kind == "stream":
            body["text"] = body["text"][: max(self.room - 100, 0)]
        if kind in OUTPUTS:
            self.room -= len(str(body))
            if self.room < 0:
                return None
        return self.send(stream, message, content, *others, **keywords)


class _Sheet(Worksheet):
    """Shows and judges nothing, which also spares each kernel the time that drawing takes."""

    def __init__(self, recorder: Recorder, student_id: str) -> None:
        super().__init__(recorder.chapter, student_id, **recorder.keywords)
        self._recorder = recorder
        for name in self._questions.keys() - recorder.asked:  # in case a question's own cell is lost
            number, _, givens = self._find(name)
            recorder.sheets[name] = self
            recorder.shell.user_ns[f"given{number}"] = Givens(shown(givens))

    def ask(self, name: str) -> Givens | None:
        _, question, givens = self._find(name)
        self._recorder.due |= self._recorder.changed - {name}
        self._recorder.sheets[name] = self
        self._recorder.asked.add(name)
        return None if question.is_open else Givens(shown(givens))

    def check(self, name: str, answer: Any) -> None:
        if not self._named(name).is_open:
            self._recorder.checked[name] = answer
            self._recorder.just_checked.add(name)
            self._recorder.due.add(name)

    def score(self) -> None:
        pass


class _OtherSheet(Worksheet):
    """A worksheet without the course's salt. It works as usual, but its use is reported."""

    def check(self, name: str, answer: Any) -> None:
        super().check(name, answer)
        if name in current.values:
            current.report(other_sheet=True)


current: Recorder  # for the code that `execution` sends between cells


def start(settings: str) -> None:
    global current
    import numpy
    from IPython.core.getipython import get_ipython

    given = json.loads(settings)
    shell: Any = get_ipython()
    current = Recorder(shell, given["chapter"], given["own_id"], given["keywords"], given["seconds"])
    shell.user_ns.update(np=numpy, rt=sys.modules[__name__.partition(".")[0]])
    vars(worksheet)["Worksheet"] = current.new_sheet
    shell.kernel.session.send = current.send_within_limit
    shell.events.register("pre_run_cell", current.before_cell)
    shell.events.register("post_run_cell", current.after_cell)
    shell.ask_exit = lambda: None  # it would take effect later, and an innocent cell would be blamed
    shell.InteractiveTB.set_mode("Minimal")
    for installer in ("pip", "conda", "mamba", "uv"):
        shell.register_magic_function(lambda line: print("Nothing is installed during grading."), "line", installer)
    if sys.platform != "win32":
        import resource

        signal.signal(signal.SIGALRM, _out_of_time)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # macOS refuses some limits
            resource.setrlimit(resource.RLIMIT_FSIZE, (given["file_bytes"], given["file_bytes"]))
            resource.setrlimit(resource.RLIMIT_DATA, (given["memory_bytes"], given["memory_bytes"]))


def _alarm(seconds: float) -> None:
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_REAL, seconds)


def _out_of_time(*_: Any) -> NoReturn:
    raise TimeLimit
