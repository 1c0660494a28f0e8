"""Put the book's own files, and no reader's copies, into the wheel and the sdist."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleTheBook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return  # it reads the checkout; a copy would go stale, and its folder would shadow the package
        root = Path(self.root)
        book = runpy.run_path(str(root / "reltools" / "launcher" / "book_files.py"))
        if not (root / book["FIRST_CHAPTER"]).is_file():
            raise FileNotFoundError(f"there is no {book['FIRST_CHAPTER']} in {root}, so the book cannot be bundled")
        place = f"reltools/{book['BUNDLE'].name}/" if self.target_name == "wheel" else ""
        build_data["force_include"].update({str(root / name): place + name for name in book["names"](root)})
