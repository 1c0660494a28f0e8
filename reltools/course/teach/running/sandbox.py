"""Where a student's kernel runs: inside bubblewrap, or, where that is not available, with less protection."""

import os
import shutil
import site
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ....launcher.book_files import BUNDLE, PACKAGE

SCRATCH_BYTES = 200_000_000
NOBODY = 65534
SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/etc/ld.so.cache", "/etc/alternatives", "/etc/fonts"]
INSTEAD = (
    "Students' code could then read or change any of your files, and use your network, so nothing has been run.\n"
    "Instead, grade on Linux with bubblewrap installed (on Windows, WSL 2 is Linux), or upload the zip in the course's "
    "gradescope folder to Gradescope. If this is a throwaway machine, or you trust every upload, add --no-sandbox."
)


class NoSandboxError(ValueError):
    pass


class Unprotected:
    """A scratch folder and a bare environment. They prevent accidents, and nothing more."""

    def command(self, program: list[str], scratch: Path) -> list[str]:
        return program

    def options(self, scratch: Path) -> dict[str, Any]:
        """For `subprocess.Popen`."""
        home = scratch / "home"
        home.mkdir()
        return {"cwd": str(home), "env": _environment(str(home))}

    def connected(self, scratch: Path) -> None:
        """The kernel is ready, and no student's code has run yet."""


class AsNobody(Unprotected):
    """For a throwaway container in which we are root: files that only root may read stay hidden."""

    def options(self, scratch: Path) -> dict[str, Any]:
        options = super().options(scratch)
        for path in [scratch, *scratch.iterdir()]:
            shutil.chown(path, NOBODY, NOBODY)
        return options | {"user": NOBODY, "group": NOBODY, "extra_groups": []}


class Bubblewrap(Unprotected):
    """No network, no other process, and no file but the system's programs, this Python and this package."""

    def __init__(self, hiding: Sequence[Path]) -> None:
        if sys.platform != "linux":
            raise NoSandboxError(f"there is no sandbox here, since bubblewrap is only for Linux. {INSTEAD}")
        program = shutil.which("bwrap")
        if not program:
            raise NoSandboxError(
                f"there is no sandbox here, since bubblewrap is not installed (sudo apt install bubblewrap). {INSTEAD}"
            )
        help_text = subprocess.run([program, "--help"], capture_output=True, text=True).stdout
        self._arguments = [program, *_bubblewrap_options(help_text, hiding)]
        trial = subprocess.run([*self._arguments, sys.executable, "-c", ""], capture_output=True, text=True)
        if trial.returncode:
            raise NoSandboxError(
                f"there is no sandbox here, since bubblewrap does not start ({trial.stderr.strip()}). The usual cause "
                f"is a system or container that forbids user namespaces. {INSTEAD}"
            )

    def command(self, program: list[str], scratch: Path) -> list[str]:
        return [*self._arguments, "--bind", str(scratch), str(scratch), "--remount-ro", "/", *program]

    def options(self, scratch: Path) -> dict[str, Any]:
        return {"env": _environment("/tmp/home")}

    def connected(self, scratch: Path) -> None:
        # Open sockets outlive their folder. With it gone, the sandbox has nowhere to write on our disk.
        shutil.rmtree(scratch)


def _bubblewrap_options(help_text: str, hiding: Sequence[Path]) -> list[str]:
    """`help_text` shows which options this version of bubblewrap has."""
    options = ["--unshare-all", "--unshare-user", "--die-with-parent", "--new-session", "--cap-drop", "ALL"]
    if "--disable-userns" in help_text:
        options.append("--disable-userns")
    options += ["--unsetenv", "JPY_PARENT_PID"]  # the kernel could not see that process, and would give up

    size_limit = ["--size", str(SCRATCH_BYTES)] if "--size" in help_text else []  # bubblewrap 0.7 and later
    options += ["--proc", "/proc", "--remount-ro", "/proc"]
    options += ["--dev", "/dev", *size_limit, "--tmpfs", "/dev/shm", "--remount-ro", "/dev"]
    options += [*size_limit, "--tmpfs", "/tmp", "--dir", "/tmp/home/matplotlib"]

    visible = _visible()
    for path in visible:
        options += ["--ro-bind", str(path), str(path)]
    for secret in [*hiding, BUNDLE, PACKAGE.parent / "solutions"]:
        if secret.exists():
            options += _options_to_hide(secret.resolve(), visible)
    for fonts in _font_lists():
        options += ["--ro-bind", str(fonts), f"/tmp/home/matplotlib/{fonts.name}"]
    return [*options, "--chdir", "/tmp/home"]


def _options_to_hide(secret: Path, visible: list[Path]) -> list[str]:
    """A course may lie inside a folder that the kernel needs, such as /usr/local. Cover it with something empty."""
    options = []
    for path in visible:
        if secret.is_relative_to(path.resolve()):
            place = str(path / secret.relative_to(path.resolve()))
            if secret.is_dir():
                options += ["--tmpfs", place, "--remount-ro", place]
            else:
                options += ["--ro-bind", os.devnull, place]
    return options


def _visible() -> list[Path]:
    """The files and folders that a kernel needs to read."""
    names = [*SYSTEM, sys.prefix, sys.base_prefix, str(PACKAGE)]
    names += [name for name in sys.path if name.endswith("-packages")]
    if site.ENABLE_USER_SITE:
        names.append(site.getusersitepackages())
    link = Path(sys.executable)
    while link.is_symlink():  # a virtual environment's Python may be reached through several folders
        link = link.parent / link.readlink()
        installation = link.parent.parent
        names.append(os.path.normpath(installation if installation.is_symlink() else link))

    outermost: list[Path] = []
    for path in sorted({Path(name) for name in names}):  # a folder sorts before the paths inside it
        if path.exists() and not any(path.is_relative_to(folder) for folder in outermost):
            outermost.append(path)
    return outermost


def _font_lists() -> list[Path]:
    """Without these, Matplotlib would search for fonts again in every kernel that draws."""
    import matplotlib

    return list(Path(matplotlib.get_cachedir()).glob("fontlist-*.json"))


def _environment(home: str) -> dict[str, str]:
    kept = {
        name: os.environ[name] for name in ("SYSTEMROOT", "LD_LIBRARY_PATH", "OPENBLAS_CORETYPE") if name in os.environ
    }
    return kept | {
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath]),
        "PYTHONPATH": str(PACKAGE.parent),
        "PYTHONUSERBASE": site.getuserbase(),
        "PYTHONHASHSEED": "0",  # so that an answer which depends on the order of a set gets the same mark each time
        "PYTHONUTF8": "1",
        "PIP_NO_INDEX": "1",
        "MPLCONFIGDIR": os.path.join(home, "matplotlib"),
        **dict.fromkeys(["HOME", "USERPROFILE", "TMPDIR", "TEMP"], home),
        **dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    }
