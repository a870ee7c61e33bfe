#!/usr/bin/env python3
"""Builds revasm, times it beside Python and Rust, checks each result, and prints the ratios."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from debugger import time_continues

HERE = Path(__file__).resolve().parent
PARTS = ["workloads", "back", "memory", "debugger", "editor"]
# The term whose value, in the last state, is what a baseline prints after its number of steps.
RESULTS = {
    "busy-beaver-5": "[size({i for i in -20_000..20_000 with tape(i)})]",
    "sort": "[f(m - 1)]",
    "collatz": "[best, longest]",
}


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def require(condition, message):
    if not condition:
        sys.exit(f"wrong result: {message}")


def measure_once(command):
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    require(status == 0, f"{command} failed\n{output}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Usage(usage.ru_utime + usage.ru_stime, peak_bytes / 1e6, output)


def show(what, value, unit, target=None):
    verdict = "" if target is None else f"  {'meets' if value <= target else 'MISSES'} the target, {target}"
    print(f"{what:<56}{value:8.2f} {unit:<5}{verdict}".rstrip(), flush=True)


class Bench:
    def __init__(self, binary, repeats, folder):
        self.binary, self.repeats, self.folder = binary, repeats, folder

    def measure(self, *commands):
        """Each command's quickest run. They take turns, so that a busy spell weighs on all alike."""
        rounds = [[measure_once(command) for command in commands] for _ in range(self.repeats)]
        return [min(usages) for usages in zip(*rounds)]

    def run(self, name, *flags):
        return [self.binary, "run", HERE / f"{name}.rasm", *flags]

    def check(self, name, condition, *settings):
        """Runs a workload again, as a test of its last state."""
        path = self.folder / f"{name}.rasm"
        test = "\n".join(['test "result"', *settings, "run", f"check {condition}", "end"])
        path.write_text(f"{(HERE / path.name).read_text()}\n{test}\n")
        measure_once([self.binary, "test", path])

    def workloads(self):
        native = self.folder / "baseline"
        subprocess.run(["rustc", "--edition=2024", "-O", HERE / "baseline.rs", "-o", native], check=True)
        for name, result in RESULTS.items():
            ours, python, rust = self.measure(
                self.run(name, "--quiet"), [sys.executable, HERE / "baseline.py", name], [native, name]
            )
            steps, *values = map(int, python.output.split())
            require(rust.output == python.output, f"the baselines of {name} differ")
            require(f"terminal after {steps:,} steps" in ours.output, f"{name}: {ours.output}")
            self.check(name, f"{result} = {values}")
            times = f"revasm {ours.seconds:.2f} s, CPython {python.seconds:.2f} s, Rust {rust.seconds:.3f} s"
            print(f"{name}, {steps:,} steps: {times}")
            show("  against CPython", ours.seconds / python.seconds, "x", 0.5)
            show("  against Rust", ours.seconds / rust.seconds, "x")

    def back(self):
        name = "busy-beaver-5"
        plain, both = self.measure(self.run(name, "--json"), self.run(name, "--json", "--back", "all"))
        start = json.loads(measure_once(self.run(name, "--json", "--steps", "0")).output)
        steps, report = json.loads(plain.output)["steps"], json.loads(both.output)
        require((report["back"], report["state"]) == (steps, start["state"]), f"going back gave {report}")
        print(f"{name}, there and back: {both.seconds:.2f} s, {both.megabytes:.0f} MB")
        show("  against the plain run", both.seconds / plain.seconds, "x", 3.5)
        show("  the whole process's memory, for each step", both.megabytes * 1e6 / steps, "bytes", 4)

    def memory(self):
        sizes = [4_000_000, 400_000]
        full, tenth = self.measure(*(self.run("sort", "--quiet", "--set", f"n={n}") for n in sizes))
        self.check("sort", "forall i in 1..m - 1 holds f(i - 1) < f(i)", f"set n = {sizes[1]}")
        show("sort, peak memory", full.megabytes, "MB", 200)
        show("  time, against a tenth of the size", full.seconds / tenth.seconds, "x")
        show("  memory, against a tenth of the size", full.megabytes / tenth.megabytes, "x")

    def debugger(self):
        # The line fires in the last step only, and the head never reaches the location.
        path = HERE / "busy-beaver-5.rasm"
        line = next(n for n, text in enumerate(path.read_text().splitlines(), 1) if "q := Halt" in text)
        cases = {"no": {}, "a line": {"line": line}, "a data": {"location": "tape(1000000)"}}
        rounds = [
            [time_continues(self.binary, path, **case) for case in cases.values()] for _ in range(self.repeats)
        ]
        steps = [steps for steps, _, _ in rounds[0]]
        require(steps == [steps[0], steps[0] - 1, steps[0]], f"the debugger stopped at steps {steps}")
        for index, request in [(1, "continue"), (2, "reverseContinue")]:
            plain, *others = (min(timing[index] for timing in case) for case in zip(*rounds))
            print(f"{path.stem} in the debugger, {request}: {plain:.2f} s")
            for kind, seconds in zip(list(cases)[1:], others):
                show(f"  with {kind} breakpoint that does not hit", seconds / plain, "x", 2)

    def editor(self):
        subprocess.run([sys.executable, HERE / "editor.py", self.binary], check=True)


def build():
    command = ["cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    messages = map(json.loads, subprocess.check_output(command, cwd=HERE.parent).splitlines())
    return next(message["executable"] for message in messages if message.get("executable"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--binary", help="a release build to time, in place of building one")
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the quickest of (default: 3)")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.binary or build(), arguments.repeats, Path(folder))
        for part in arguments.parts or PARTS:
            getattr(bench, part)()
            print()


if __name__ == "__main__":
    main()
