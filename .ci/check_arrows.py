"""Checks that dependencies run one way, between crates and between the files of each crate."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# The crates of this workspace that each library may depend on.
LIBRARIES = {
    "waitlab-core": set(),
    "waitlab-sim": {"waitlab-core"},
    "waitlab-study": {"waitlab-core"},
    "waitlab-report": {"waitlab-core", "waitlab-study"},
    "waitlab-data": {"waitlab-core", "waitlab-study"},
    "waitlab-fit": {"waitlab-core", "waitlab-study", "waitlab-data"},
}
FOR_MODELS = {"waitlab-core", "waitlab-sim"}
FRONT_ENDS_ONLY = {"clap", "rhai", "indicatif", "libloading", "tracing"}

Module = tuple[str, ...]


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def crate_faults(name: str, allowed: set[str]) -> Iterator[str]:
    tree = cargo("tree", "--locked", "--package", name, "--edges", "normal", "--prefix", "none")
    for needed in sorted({line.split()[0] for line in tree.splitlines()} - {name} - allowed):
        if needed in FRONT_ENDS_ONLY or needed.startswith("waitlab"):
            yield f"{name} depends on {needed}"


def code_of(file: Path) -> str:
    """Less its comments and its unit tests."""
    return re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]")[0])


def paths_in(code: str) -> list[list[str]]:
    """Every path with `::` in it, with `a::{b, c}` taken as `a::b` and `a::c`."""

    def spread(group: re.Match[str]) -> str:
        return ", ".join(group[1] + item.strip() for item in group[2].split(",") if item.strip())

    count = 1
    while count:
        code, count = re.subn(r"((?:\w+::)+)\{([^{}]*)\}", spread, code)
    return [path.split("::") for path in re.findall(r"(?<![$\w:])\w+(?:::\w+)+", code)]


class Sources:
    """The files of one crate, by their modules."""

    def __init__(self, folder: Path) -> None:
        self.files: dict[Module, Path] = {}
        for file in folder.rglob("*.rs"):
            parts = file.relative_to(folder).with_suffix("").parts
            if parts != ("main",):
                self.files[parts[:-1] if parts[-1] in ("lib", "mod") else parts] = file

    def owner(self, module: Module, path: list[str]) -> Module:
        """The module that defines what `path` names in `module`, through any `pub use`."""
        for part in path:
            if part == "crate":
                module = ()
            elif part == "super":
                module = module[:-1]
            elif (*module, part) in self.files:
                module = (*module, part)
            else:
                exports = " ".join(re.findall(r"pub use [^;]*", code_of(self.files[module])))
                exported = [each for each in paths_in(exports) if each[-1] == part]
                return self.owner(module, exported[0]) if exported else module
        return module

    def imports(self, module: Module) -> set[Module]:
        code = re.sub(r"pub use [^;]*", "", code_of(self.files[module]))
        own = [path for path in paths_in(code) if path[0] in ("crate", "super") or (*module, path[0]) in self.files]
        return {self.owner(module, path) for path in own} - {module}

    def circles(self) -> Iterator[str]:
        try:
            TopologicalSorter({module: self.imports(module) for module in self.files}).prepare()
        except CycleError as error:
            names = (str(self.files[module].relative_to(ROOT)) for module in reversed(error.args[1]))
            yield "an import circle: " + " → ".join(names)


def text_faults(folder: Path, pattern: str, rule: str) -> Iterator[str]:
    for file in sorted(folder.rglob("*.rs")):
        if found := re.search(pattern, code_of(file)):
            yield f"{file.relative_to(ROOT)} has {found[0]}, but {rule}"


def faults() -> Iterator[str]:
    for package in json.loads(cargo("metadata", "--no-deps", "--format-version", "1"))["packages"]:
        name = package["name"]
        folder = Path(package["manifest_path"]).parent
        yield from Sources(folder / "src").circles()
        if name in LIBRARIES:
            yield from crate_faults(name, LIBRARIES[name])
            yield from text_faults(folder / "src", r"--[a-z][a-z-]+", "only the command spells flags")
        elif folder.parent == ROOT / "models":
            yield from crate_faults(name, FOR_MODELS)
    for twins in (ROOT / "core/sim/src", ROOT / "models/simulation/src", *ROOT.glob("models/*/src/twin")):
        yield from text_faults(twins, r"\bmath::", "a twin shares no formula with its exact model")


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
