"""JupyterLab, made to stop with its kernels however the command is stopped."""

import signal
from typing import Any

from jupyter_server.serverapp import ServerApp
from jupyterlab.labapp import LabApp

STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class BookServer(ServerApp):
    """Jupyter's own asks before it obeys Ctrl+C, and dies without stopping its kernels when the terminal closes."""

    _signalled = False

    def init_signal(self) -> None:
        super().init_signal()
        signal.signal(signal.SIGINT, self._stop_once)
        signal.signal(signal.SIGTERM, self._stop_once)
        if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
            signal.signal(signal.SIGHUP, self._stop_once)

    def _stop_once(self, *_: Any) -> None:
        if not self._signalled:  # a second stop could end the event loop while the first still waits for a kernel
            self._signalled = True
            self.stop(from_signal=True)


def serve(arguments: list[str]) -> None:
    LabApp.serverapp_class = BookServer
    LabApp.launch_instance(arguments)
    for stop in STOPS:  # Python drops our handlers as it exits, and one more Ctrl+C would then count as a failure
        signal.signal(stop, signal.SIG_IGN)
