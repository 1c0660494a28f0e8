"""One kernel in its sandbox, driven a cell at a time by nbgrader's executor, and watched from outside."""

import asyncio
import base64
import contextlib
import json
import logging
import math
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any, NamedTuple

import psutil
import zmq
import zmq.asyncio
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.preprocessors import Execute

from ..intake.notebook_cells import printable
from .recorder import MIME
from .sandbox import Unprotected

TIME, MEMORY, DIED = "time limit", "memory limit", "kernel died"
MOST_MESSAGE_BYTES = 12_000_000
MOST_TEXT, MOST_PICTURE = 5000, 300_000  # characters kept of a cell's text, and of its picture
MOST_REPORT = 200_000
MOST_PROCESSES = 32
QUIET = logging.Logger("students' kernels", logging.CRITICAL)


class Step(NamedTuple):
    """What came of running some code."""

    text: str
    picture: str  # a PNG in base 64
    error: str
    fatal: str  # why the kernel is of no more use, if so
    reports: list[dict[str, Any]]


class _Manager(AsyncKernelManager):
    sandbox: Unprotected

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        program = [sys.executable, "-m", "ipykernel_launcher", "-f", self.connection_file]
        return self.sandbox.command([*program, "--HistoryManager.enabled=False"], Path(self.connection_file).parent)


class Kernel(Execute):
    """Keeps only plain text and PNG pictures, and only so much of them."""

    killed_for = ""

    async def run(self, code: str, seconds: float) -> Step:
        self.timeout = math.ceil(seconds)
        self.text = self.picture = self.error = ""
        self.reports: list[dict[str, Any]] = []
        self.nb = new_notebook(cells=[new_code_cell(code)])
        fatal = ""
        try:
            await self.async_execute_cell(self.nb.cells[0], 0)
        except CellTimeoutError:
            fatal = self.killed_for or TIME
        except Exception:  # a dead kernel, or one that sends nonsense
            fatal = self.killed_for or DIED
        if re.match(r"\w*MemoryError", self.error):  # the memory may still be held, and the next cell would suffer
            fatal = MEMORY
        return Step(self.text, self.picture, self.error, fatal, self.reports)

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> None:
        kind, content = msg["msg_type"], msg["content"]
        if kind == "status":
            super().process_message(msg, cell, cell_index)
        elif kind == "stream":
            self._keep(content["text"])
        elif kind == "error":
            error = f"{content['ename']}: {content['evalue']}"
            self.error = _plain(error[:300]).removesuffix(": ")
        elif kind in ("display_data", "execute_result"):
            self._display(content["data"])

    def _display(self, data: dict[str, Any]) -> None:
        if MIME in data:
            if len(data[MIME]) <= MOST_REPORT and len(self.reports) < 100:
                with contextlib.suppress(ValueError, TypeError, RecursionError):
                    self.reports.append(dict(json.loads(data[MIME])))
        elif "image/png" in data and len(data["image/png"]) <= MOST_PICTURE:
            with contextlib.suppress(ValueError, TypeError):
                png = base64.b64decode(data["image/png"])  # and encoded again, so that it holds nothing but base 64
                self.picture = base64.b64encode(png).decode()
        else:
            self._keep(f"{data.get('text/plain', '')}\n")

    def _keep(self, text: str) -> None:
        room = MOST_TEXT - len(self.text)
        if room <= 0:
            return
        self.text += _plain(text[:room])
        if len(text) > room:
            self.text += "\n[the rest is not kept]"

    async def watch(self, memory_bytes: int, stop: threading.Event) -> None:
        """Count all the kernel's processes together, which no limit inside it can."""
        with contextlib.suppress(psutil.NoSuchProcess):
            top = psutil.Process(self.km.provisioner.pid)
            while not stop.is_set():
                family = [top, *top.children(recursive=True)]
                used = 0
                for process in family:
                    with contextlib.suppress(psutil.Error):
                        used += process.memory_info().rss
                if used > memory_bytes or len(family) > MOST_PROCESSES:
                    self.killed_for = MEMORY
                    break
                await asyncio.sleep(0.25)
            await self.km.provisioner.kill()


def _plain(text: str) -> str:
    """Text without colour codes or control characters."""
    return printable(re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0b-\x1f]", "", text))


@contextlib.asynccontextmanager
async def started(sandbox: Unprotected, memory_bytes: int, stop: threading.Event) -> AsyncIterator[Kernel]:
    context = zmq.asyncio.Context()
    context.setsockopt(zmq.MAXMSGSIZE, MOST_MESSAGE_BYTES)
    context.setsockopt(zmq.RCVHWM, 20)
    with tempfile.TemporaryDirectory(prefix="reltools-", ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        address = {} if sys.platform == "win32" else {"transport": "ipc", "ip": str(scratch / "k")}
        manager = _Manager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(scratch / "kernel.json"),
            context=context,
            cache_ports=False,
            log=QUIET,
            **address,
        )
        manager.sandbox = sandbox
        manager.write_connection_file()
        kernel = Kernel(km=manager, log=QUIET, interrupt_on_timeout=False, record_timing=False, iopub_timeout=30)
        kernel.km = manager
        watching = None
        try:
            await manager.start_kernel(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **sandbox.options(scratch))
            watching = asyncio.create_task(kernel.watch(memory_bytes, stop))
            kernel.kc = manager.client(context=context)
            kernel.kc.start_channels(stdin=False, hb=False, control=False)
            kernel.kc.allow_stdin = False
            await kernel.kc.wait_for_ready(timeout=120)
            sandbox.connected(scratch)
            yield kernel
        finally:
            if watching:
                watching.cancel()
            for task in asyncio.all_tasks() - {asyncio.current_task()}:  # the executor leaves some when a cell fails
                task.cancel()
            if manager.has_kernel:
                await manager.shutdown_kernel(now=True)
            context.destroy(linger=0)
