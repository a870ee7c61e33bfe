#!/usr/bin/env python3
"""Times the language server as an editor sees it, over its standard streams.

Usage: editor.py PATH_TO_REVASM
"""

import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
URI = "untitled:bench"
DOCUMENT = {"textDocument": {"uri": URI}}
REPEATS = 15
# Longer than the server's pause plus the work that it then does ahead of time.
REST_SECONDS = 1.5


class Editor:
    def __init__(self, binary, text):
        self.server = subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.lines = text.split("\n")
        self.version = 0
        self.arrival = 0.0
        snippets = {"completion": {"completionItem": {"snippetSupport": True}}}
        self.request("initialize", {"capabilities": {"textDocument": snippets}})
        self.send(method="initialized", params={})
        document = {"uri": URI, "languageId": "revasm", "version": 0, "text": text}
        self.send(method="textDocument/didOpen", params={"textDocument": document})
        self.await_clean_diagnostics()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.server.communicate()

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self):
        length = int(self.server.stdout.readline().split(b":")[1])
        self.server.stdout.readline()
        body = self.server.stdout.read(length)
        self.arrival = time.perf_counter()
        return json.loads(body)

    def request(self, method, params):
        self.send(id=1, method=method, params=params)
        return self.receive()["result"]

    def await_clean_diagnostics(self):
        found = self.receive()["params"]["diagnostics"]
        assert not any(it["severity"] == 1 for it in found), found[:3]

    def last(self, needle):
        """The position of the last occurrence, where a linear search is slowest."""
        line = max(number for number, text in enumerate(self.lines) if needle in text)
        return {"line": line, "character": self.lines[line].index(needle)}

    def type_a_key(self):
        self.version += 1
        end = {"line": len(self.lines) // 2, "character": 10_000}
        change = {"range": {"start": end, "end": end}, "text": " "}
        document = {"uri": URI, "version": self.version}
        self.send(method="textDocument/didChange", params={"textDocument": document, "contentChanges": [change]})
        self.await_clean_diagnostics()

    def milliseconds(self, action, before=None, repeats=REPEATS):
        """The median time until the server's message has arrived."""
        times = []
        for _ in range(repeats):
            if before:
                before()
            start = time.perf_counter()
            action()
            times.append((self.arrival - start) * 1000)
        return statistics.median(times)

    def ask(self, method, position, expected):
        def action():
            result = self.request(f"textDocument/{method}", {**DOCUMENT, "position": position})
            assert expected in json.dumps(result), result

        return action

    def cpu_seconds(self, action):
        """The CPU time that the server's threads spend during `action`, which load does not distort."""

        def by_thread():
            threads = Path(f"/proc/{self.server.pid}/task").iterdir()
            return {it.name: int((it / "schedstat").read_text().split()[0]) for it in threads}

        before = by_thread()
        action()
        return sum(now - before.get(thread, 0) for thread, now in by_thread().items()) / 1e9

    def reversify(self):
        result = self.request("revasm/rewrite", {"uri": URI, "action": "lean"})
        assert "\ninverse\n" in result["text"]
        return result["text"]

    def peak_megabytes(self):
        status = Path(f"/proc/{self.server.pid}/status")
        if not status.exists():
            return None
        return next(int(it.split()[1]) for it in status.read_text().splitlines() if it.startswith("VmHWM")) / 1024


def large_file(lines):
    return subprocess.check_output([sys.executable, HERE / "large-file.py", str(lines)], text=True)


def show(what, value, target, unit="ms"):
    verdict = "" if target is None else f"{value / target:6.2f} of the target, {target} {unit}"
    print(f"{what:<58}{value:8.2f} {unit:<3}{verdict}".rstrip(), flush=True)


def start_up(binary):
    example = (HERE.parent / "examples" / "bisection.rasm").read_text(encoding="utf-8")
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        with Editor(binary, example) as editor:
            times.append((editor.arrival - start) * 1000)
            memory = editor.peak_megabytes()
    show("start to first diagnostics, bisection.rasm", statistics.median(times), 20)
    if memory is not None:
        show("peak memory by then", memory, 20, "MB")


def typing(binary):
    with Editor(binary, large_file(10_000)) as editor:
        keystroke = editor.milliseconds(editor.type_a_key, before=lambda: time.sleep(0.1))
        show("keystroke to diagnostics, 10,000 lines", keystroke, 30)

        def edit_and_rest():
            editor.type_a_key()
            time.sleep(REST_SECONDS)

        on_assignment = editor.ask("hover", editor.last(":="), "Undo(")
        for what, action in [
            ("hover on a symbol", editor.ask("hover", editor.last("level"), "Written by")),
            ("hover on `program`", editor.ask("hover", editor.last("program"), "Green light")),
            ("hover on `if`", editor.ask("hover", editor.last("if open"), "Green light")),
            ("hover on `:=`", on_assignment),
        ]:
            show(f"{what}, the first after an edit and a rest", editor.milliseconds(action, edit_and_rest, 3), 10)
        show("hover on `:=`, at once after an edit", editor.milliseconds(on_assignment, editor.type_a_key, 5), 10)
        completion = editor.ask("completion", editor.last("evel"), "level1")
        show("completion, at once after an edit", editor.milliseconds(completion, editor.type_a_key), 10)
        reversify = editor.milliseconds(editor.reversify, editor.type_a_key, 5)
        show("Reversify, 10,000 lines", reversify, 300)

    with Editor(binary, large_file(100_000)) as editor:
        large = editor.milliseconds(editor.type_a_key, lambda: time.sleep(0.1), 5)
        show("keystroke at 100,000 lines, against 10,000", large / keystroke, 15, "x")
        large = editor.milliseconds(editor.reversify, editor.type_a_key, 3)
        show("Reversify at 100,000 lines, against 10,000", large / reversify, None, "x")


def hover_against_diagnostics(binary):
    if not Path("/proc/self/schedstat").exists():
        return
    plain = large_file(10_000)
    with Editor(binary, plain) as editor:
        reversified = editor.reversify()
    for what, text in [("10,000 lines", plain), ("reversified", reversified)]:
        with Editor(binary, text) as editor:
            hover = editor.ask("hover", editor.last(":= level1 - 1"), "Undo(")
            ratios = []
            for _ in range(5):
                diagnostics = editor.cpu_seconds(editor.type_a_key)
                ratios.append(editor.cpu_seconds(hover) / diagnostics)
            show(f"CPU of that hover against diagnostics, {what}", statistics.median(ratios), 1, "x")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    start_up(sys.argv[1])
    typing(sys.argv[1])
    hover_against_diagnostics(sys.argv[1])
