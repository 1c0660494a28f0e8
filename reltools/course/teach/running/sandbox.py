"""Where a student's kernel runs: inside bubblewrap, or, where that is not to be had, with less protection."""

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
        (home := scratch / "home").mkdir()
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
        if not (program := shutil.which("bwrap")):
            raise NoSandboxError(
                f"there is no sandbox here, since bubblewrap is not installed (sudo apt install bubblewrap). {INSTEAD}"
            )
        known = subprocess.run([program, "--help"], capture_output=True, text=True).stdout
        self._arguments = [program, *_walls(known, hiding)]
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


def _walls(known: str, hiding: Sequence[Path]) -> list[str]:
    sized = ["--size", str(SCRATCH_BYTES)] * ("--size" in known)  # bubblewrap 0.7 and later
    walls = ["--unshare-all", "--unshare-user", "--die-with-parent", "--new-session", "--cap-drop", "ALL"]
    walls += ["--disable-userns"] * ("--disable-userns" in known)
    walls += ["--unsetenv", "JPY_PARENT_PID"]  # the kernel could not see that process, and would give up
    walls += ["--proc", "/proc", "--remount-ro", "/proc", "--dev", "/dev", *sized, "--tmpfs", "/dev/shm"]
    walls += ["--remount-ro", "/dev", *sized, "--tmpfs", "/tmp", "--dir", "/tmp/home/matplotlib"]
    visible = _visible()
    for path in visible:
        walls += ["--ro-bind", str(path), str(path)]
    for secret in [path.resolve() for path in [*hiding, BUNDLE, PACKAGE.parent / "solutions"] if path.exists()]:
        for path in visible:  # a course may lie inside something that the kernel needs, such as /usr/local
            if secret.is_relative_to(path.resolve()):
                place = str(path / secret.relative_to(path.resolve()))
                empty = ["--tmpfs", place, "--remount-ro", place]
                walls += empty if secret.is_dir() else ["--ro-bind", os.devnull, place]
    for fonts in _font_lists():
        walls += ["--ro-bind", str(fonts), f"/tmp/home/matplotlib/{fonts.name}"]
    return [*walls, "--chdir", "/tmp/home"]


def _visible() -> list[Path]:
    paths = [*SYSTEM, sys.prefix, sys.base_prefix, str(PACKAGE), *(p for p in sys.path if p.endswith("-packages"))]
    paths += [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    link = Path(sys.executable)
    while link.is_symlink():  # a virtual environment's Python may be reached through several folders
        link = link.parent / link.readlink()
        paths.append(os.path.normpath(link.parent.parent if link.parent.parent.is_symlink() else link))
    found = sorted({Path(path) for path in paths if Path(path).exists()})
    return [path for path in found if not any(path != other and path.is_relative_to(other) for other in found)]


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
