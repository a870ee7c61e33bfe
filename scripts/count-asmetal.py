#!/usr/bin/env python3
"""Counts the AsmetaL models of a folder that import, and the recorded runs that pass.

The folder has an index.tsv: a heading, then one line for each model with its path and,
after a tab, the path of its recorded Avalla scenario if it has one.
"""

import argparse
import collections
import concurrent.futures
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

THRESHOLD = 0.95
TIMEOUT_SECONDS = 120
MODEL_STAGES = ["import", "check", "reversify"]
RUN_STAGES = ["import", "pass", "pass when reversified", "step back to state 0"]


class Failure(Exception):
    """The reason why a model does not get past a stage."""


def revasm(binary, *arguments):
    """Returns the output of a command that succeeds."""
    try:
        result = subprocess.run(
            [binary, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            env={**os.environ, "NO_COLOR": "1"},
            timeout=TIMEOUT_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise Failure(f"no answer within {TIMEOUT_SECONDS} s") from None
    if result.returncode != 0:
        errors = re.findall(r"^error.*", result.stderr, re.MULTILINE)
        errors += re.findall(r'"message": ?"(.*?[^\\])"', result.stdout)
        raise Failure(errors[0] if errors else f"exit status {result.returncode}")
    return result.stdout


def reversify(binary, path):
    """Writes the reversified form of a file beside it, and returns its path."""
    reversed_path = path.with_suffix(".reversed.rasm")
    reversed_path.write_text(revasm(binary, "reversify", path), encoding="utf-8")
    return reversed_path


def try_model(binary, model, _scenario, path):
    """Yields after each of MODEL_STAGES."""
    yield revasm(binary, "import", model, "-o", path)
    yield revasm(binary, "check", path)
    yield revasm(binary, "check", reversify(binary, path))


def try_run(binary, model, scenario, path):
    """Yields after each of RUN_STAGES."""
    yield revasm(binary, "import", model, "--scenario", scenario, "-o", path)
    yield run_test(binary, path, scenario)
    reversed_path = reversify(binary, path)
    yield run_test(binary, reversed_path, scenario)
    there_and_back = with_return(reversed_path.read_text(encoding="utf-8"))
    reversed_path.write_text(there_and_back, encoding="utf-8")
    yield run_test(binary, reversed_path, scenario)


def run_test(binary, path, scenario):
    """A test passes only if it runs, and has every check of its scenario."""
    checks = re.compile(rb"^\s*check\b", re.MULTILINE)
    if len(checks.findall(path.read_bytes())) < len(checks.findall(scenario.read_bytes())):
        raise Failure("the test has fewer checks than the scenario")
    if json.loads(revasm(binary, "test", "--json", path))["passed"] != 1:
        raise Failure("the test did not run")


def with_return(program):
    """Extends the test: it notes state 0 in an external, and compares after `back all`.

    It compares every variable, and every location that the scenario checks.
    """
    opening, rest = r"((?:\s+(?:set |//).*\n)*)", r"((?:.*\n)*?)"
    test = re.search(rf'^test ".*"\n{opening}{rest}end\n', program, re.MULTILINE)
    if not test:
        raise Failure("the translation has no test")
    locations = re.findall(r"^dynamic (\w+)(?![\w(])", program, re.MULTILINE)
    locations += re.findall(r"^  check (\w+\([^()=]*\)) =", test[2], re.MULTILINE)
    numbered = list(enumerate(dict.fromkeys(locations)))
    notes = "".join(f"  set noted_in_state_0({n}) = {location}\n" for n, location in numbered)
    checks = "".join(f"  check {location} = noted_in_state_0({n})\n" for n, location in numbered)
    # The first command that is not a `set` fires `init`.
    commands = f"  check true\n{notes}{test[2]}  back all\n{checks}"
    before, after = program[: test.start(2)], program[test.end(2) :]
    return f"{before}{commands}{after}external noted_in_state_0(n)\n"


def progress(stages):
    """Returns how many stages were passed, and why the next was not."""
    passed = 0
    try:
        for _ in stages:
            passed += 1
    except Failure as failure:
        return passed, str(failure)
    return passed, None


def count(title, stages, attempt, rows, options):
    """Prints the counts for one kind of trial, and returns whether they reach the threshold."""
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"{number}.rasm") for number in range(len(rows))]
        trials = [attempt(options.binary, *row, path) for row, path in zip(rows, paths)]
        with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
            results = list(pool.map(progress, trials))
    print(f"{len(rows)} {title}")
    for index, stage in enumerate(stages):
        passed = sum(result[0] > index for result in results)
        print(f"  {passed:5}  {passed / max(len(rows), 1):6.1%}  {stage}")
    causes = collections.defaultdict(list)
    for (model, _), (passed, reason) in zip(rows, results):
        if reason:
            cause = re.sub(r"\d+", "N", re.sub(r"`[^`]*`", "`_`", reason))
            causes[stages[passed], cause].append((model.relative_to(options.folder), reason))
    for (stage, cause), failures in sorted(causes.items(), key=lambda item: -len(item[1])):
        print(f"  {len(failures)} failed at '{stage}': {cause}")
        for model, reason in failures:
            print(f"      {model}", *([] if reason == cause else [reason]), sep="\n        ")
    complete = sum(reason is None for _, reason in results)
    return complete > 0 and complete >= THRESHOLD * len(rows)


def read_index(folder):
    lines = (folder / "index.tsv").read_text(encoding="utf-8").splitlines()[1:]
    cells = [line.strip().partition("\t") for line in lines if line.strip()]
    return [(folder / model, folder / run if run else None) for model, _, run in cells]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder with index.tsv")
    parser.add_argument("binary", help="the revasm binary")
    options = parser.parse_args()
    try:
        models = read_index(options.folder)
        runs = [row for row in models if row[1]]
        models_suffice = count("models", MODEL_STAGES, try_model, models, options)
        runs_suffice = not runs or count("recorded runs", RUN_STAGES, try_run, runs, options)
    except OSError as error:
        parser.error(str(error))
    if not (models_suffice and runs_suffice):
        sys.exit(f"fewer than {THRESHOLD:.0%} passed every stage")


if __name__ == "__main__":
    main()
