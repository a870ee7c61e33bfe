"""Times `continue` and `reverseContinue` through the debug adapter's standard streams."""

import json
import re
import subprocess
import time
from pathlib import Path

THREAD = {"threadId": 1}


class Client:
    def __init__(self, adapter):
        self.adapter = adapter
        self.sent = 0
        self.unread = []

    def send(self, command, arguments):
        self.sent += 1
        body = json.dumps({"seq": self.sent, "type": "request", "command": command, "arguments": arguments})
        self.adapter.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        self.adapter.stdin.flush()

    def expect(self, key, value):
        while not (found := [message for message in self.unread if message.get(key) == value]):
            length = int(self.adapter.stdout.readline().split(b":")[1])
            self.adapter.stdout.readline()
            self.unread.append(json.loads(self.adapter.stdout.read(length)))
        self.unread.remove(found[0])
        assert found[0].get("success", True), found[0]
        return found[0].get("body")

    def request(self, command, **arguments):
        self.send(command, arguments)
        return self.expect("request_seq", self.sent)

    def clock(self):
        """The adapter's CPU time where Linux tells it, and otherwise the time of day."""
        threads = list(Path(f"/proc/{self.adapter.pid}/task").glob("*/schedstat"))
        return sum(int(it.read_text().split()[0]) for it in threads) / 1e9 if threads else time.perf_counter()

    def resume(self, command):
        """The step at which it stops, and the seconds that it took."""
        start = self.clock()
        self.request(command, **THREAD)
        self.expect("event", "stopped")
        seconds = self.clock() - start
        frame = self.request("stackTrace", **THREAD)["stackFrames"][-1]["name"]
        return int(re.search(r"\d[\d,]*", frame).group().replace(",", "")), seconds


def time_continues(binary, path, line=None, location=None):
    """The step that `continue` reaches, the seconds to get there, and those to get back to step 0."""
    with subprocess.Popen([binary, "dap"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as adapter:
        client = Client(adapter)
        client.request("initialize", adapterID="revasm", linesStartAt1=True)
        client.send("launch", {"program": str(path), "stopOnEntry": True})
        client.expect("event", "initialized")
        client.request("configurationDone")
        client.expect("event", "stopped")
        placed = []
        if line:
            source = {"path": str(path)}
            placed = client.request("setBreakpoints", source=source, breakpoints=[{"line": line}])["breakpoints"]
        if location:
            watch = {"dataId": client.request("dataBreakpointInfo", name=location)["dataId"]}
            placed = client.request("setDataBreakpoints", breakpoints=[watch])["breakpoints"]
        assert all(breakpoint["verified"] for breakpoint in placed), placed
        (reached, forwards), (start, backwards) = client.resume("continue"), client.resume("reverseContinue")
        assert start == 0, start
        client.request("disconnect")
    return reached, forwards, backwards
