#!/usr/bin/env python3
"""Fails if the modules of a crate import one another in a circle.

A name counts as coming from the file that defines it, whatever re-exports it on the way. Tests are
left out, and so is the parser, whose productions call each other as the grammar's do.
"""

import graphlib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXEMPT = ROOT / "syntax/src/parser"
USE = re.compile(r"^ *(?:pub(?:\([^)]*\))? )?use ([\w\s:{},*]+);", re.M)

Name = tuple[str, ...]


def expand(tree: str) -> Iterator[Name]:
    """The paths in the tree of a `use`, such as `a::{b, c::{d, e}}`."""
    prefixes: list[Name] = [()]
    path: Name = ()
    for token in re.findall(r"\w+|[{},*]", re.sub(r"\bas\s+\w+", "", tree)) + [","]:
        if token == "{":
            prefixes.append(prefixes[-1] + path)
        elif token in "},":
            if path:
                yield prefixes[-1] + path
            if token == "}":
                prefixes.pop()
        else:
            path += (token,)
            continue
        path = ()


class Crate:
    def __init__(self, root: Path) -> None:
        self.files: dict[Name, Path] = {}
        self.code: dict[Name, str] = {}
        self.add((), root)

    def add(self, module: Name, file: Path) -> None:
        code = re.sub(r"//.*", "", file.read_text(encoding="utf-8"))
        code = re.sub(r"#\[cfg\(test\)\]\s*(pub\S* )?mod \w+(;| \{.*)", "", code, flags=re.S)
        self.files[module], self.code[module] = file, code
        folder = file.parent if file.stem in ("mod", "lib", "main") else file.with_suffix("")
        for child in re.findall(r"\bmod (\w+);", code):
            flat = folder / f"{child}.rs"
            self.add(module + (child,), flat if flat.exists() else folder / child / "mod.rs")

    def uses(self, module: Name) -> Iterator[Name]:
        for tree in USE.findall(self.code[module]):
            yield from expand(tree)

    def defining_module(self, module: Name, path: Name) -> Name | None:
        """The module that defines what `path` names in `module`. None if another crate does."""
        if path[0] not in ("crate", "super", "self") and module + path[:1] not in self.files:
            return None
        for part in path:
            if part == "crate":
                module = ()
            elif part == "super":
                module = module[:-1]
            elif module + (part,) in self.files:
                module += (part,)
            elif part != "self":
                source = next((it for it in self.uses(module) if it[-1] == part != "*"), None)
                return self.defining_module(module, source) if source else module
        return module

    def imports(self, module: Name) -> set[Name]:
        # A re-export makes nothing depend on the module that holds it.
        code = re.sub(r"\bpub(\([^)]*\))? use [^;]+;", "", self.code[module])
        paths = [path for tree in USE.findall(code) for path in expand(tree)]
        code = re.sub(r"\bpub\([^)]*\)", "", USE.sub("", code))
        paths += [tuple(it.split("::")) for it in re.findall(r"\b\w+(?:::\w+)+", code)]
        found = (self.defining_module(module, path) for path in paths)
        return {it for it in found if it is not None and it != module}

    def circle(self) -> list[Path]:
        modules = [it for it, file in self.files.items() if not file.is_relative_to(EXEMPT)]
        try:
            graphlib.TopologicalSorter({it: self.imports(it) for it in modules}).prepare()
        except graphlib.CycleError as error:
            return [self.files[module] for module in reversed(error.args[1])]
        return []


def main() -> int:
    command = ["git", "ls-files", "-co", "--exclude-standard", "*/src/lib.rs", "cli/main.rs"]
    roots = subprocess.check_output(command, cwd=ROOT, text=True).split()
    circles = [circle for root in roots if (circle := Crate(ROOT / root).circle())]
    for circle in circles:
        print("circle:", " -> ".join(str(file.relative_to(ROOT)) for file in circle))
    return 1 if circles else 0


if __name__ == "__main__":
    sys.exit(main())
