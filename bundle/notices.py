"""This module gathers the licence of every package in a bundle. A missing one stops the build."""

import re
import sys
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distribution, packages_distributions
from pathlib import Path

_LICENCES_FOLDER = Path(__file__).parent / "licences"
_LICENCE_FILE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)(?!Ref).*(?<!\.py)(?<!\.pyc)", re.I)
# The wheels of these packages hold no text of the LGPL, so the project keeps a copy.
_QT_PACKAGES = ("pyside6_essentials", "shiboken6")
# PyInstaller is always in the bundle because its loader starts both programs.
_ALWAYS_BUNDLED = ("stagecard", "pyinstaller")


def write_licences(folder: Path, modules: Iterable[str]) -> None:
    """Write a licence file for Python, and for each package that these modules come from."""
    packages_by_module = packages_distributions()
    package_names = set(_ALWAYS_BUNDLED)
    for module in modules:
        top_level_module = module.partition(".")[0]
        package_names.update(packages_by_module.get(top_level_module, ()))
    texts = {}
    for name in package_names:
        package = distribution(name)
        plain_name = name.lower().replace("-", "_")
        texts[f"{plain_name} {package.version}"] = _join_files(_licence_files(plain_name, package))
    texts[f"python {sys.version.split()[0]}"] = _join_files(_python_licence_files())
    folder.mkdir(parents=True)
    for name, text in texts.items():
        if not text:
            raise SystemExit(f"No licence was found for {name}, which the bundle holds.")
        (folder / f"{name}.txt").write_text(text, encoding="utf-8")


def _licence_files(plain_name: str, package: Distribution) -> list[Path]:
    """Return the files that hold an installed package's licence."""
    if plain_name in _QT_PACKAGES:
        return [_LICENCES_FOLDER / name for name in ("Qt.txt", "LGPL-3.txt", "GPL-3.txt")]
    return [
        Path(str(file.locate()))
        for file in package.files or ()
        if _LICENCE_FILE.fullmatch(file.name) or "licenses" in file.parts[:2]
    ]


def _python_licence_files() -> Iterator[Path]:
    """Yield the licence files of Python and of the libraries that it was built with."""
    home = Path(sys.base_prefix)
    for pattern in ("LICENSE*.txt", "lib/python3*/LICENSE.txt", "licences/**/*"):
        yield from (path for path in sorted(home.glob(pattern)) if path.is_file())


def _join_files(files: Iterable[Path]) -> str:
    """Return the texts of the files one after another, each under its name."""
    return "\n\n".join(
        f"===== {file.parent.name}/{file.name} =====\n\n{file.read_text('utf-8', 'replace')}"
        for file in files
    )
