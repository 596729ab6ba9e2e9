"""Gathers the licence of all that a bundle holds. One that has none stops the build."""

import re
import sys
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distribution, packages_distributions
from pathlib import Path

_OWN_TEXTS = Path(__file__).parent / "licences"
_LICENCE_FILE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)(?!Ref).*(?<!\.py)(?<!\.pyc)", re.I)
_QT = ("pyside6_essentials", "shiboken6")  # their wheels hold no text of the LGPL
_ALWAYS = ("stagecard", "pyinstaller")  # the second's loader starts both programs


def write_licences(folder: Path, modules: Iterable[str]) -> None:
    """A text file for each package that these modules come from."""
    owners = packages_distributions()
    names = {name for each in modules for name in owners.get(each.partition(".")[0], ())}
    packages = {_key(name): distribution(name) for name in (*names, *_ALWAYS)}
    texts = {f"{key} {each.version}": _text_of(key, each) for key, each in packages.items()}
    texts[f"python {sys.version.split()[0]}"] = _joined(_of_python())
    folder.mkdir(parents=True)
    for name, text in texts.items():
        if not text:
            raise SystemExit(f"No licence was found for {name}, which the bundle holds.")
        (folder / f"{name}.txt").write_text(text, encoding="utf-8")


def _key(name: str) -> str:
    return name.lower().replace("-", "_")


def _text_of(key: str, package: Distribution) -> str:
    if key in _QT:
        return _joined(_OWN_TEXTS / name for name in ("Qt.txt", "LGPL-3.txt", "GPL-3.txt"))
    files = (
        Path(str(each.locate()))
        for each in package.files or ()
        if _LICENCE_FILE.fullmatch(each.name) or "licenses" in each.parts[:2]
    )
    return _joined(files)


def _of_python() -> Iterator[Path]:
    """With those of the libraries that it was built with, where they are apart from its own."""
    home = Path(sys.base_prefix)
    for pattern in ("LICENSE*.txt", "lib/python3*/LICENSE.txt", "licences/**/*"):
        yield from filter(Path.is_file, sorted(home.glob(pattern)))


def _joined(files: Iterable[Path]) -> str:
    return "\n\n".join(
        f"===== {each.parent.name}/{each.name} =====\n\n{each.read_text('utf-8', 'replace')}"
        for each in files
    )
