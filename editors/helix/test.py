"""Drives Helix in tmux, and reads its screen. test.sh starts this."""

import os
import re
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
CONFIG = Path(os.environ["XDG_CONFIG_HOME"]) / "helix"
PATIENCE_SECONDS = float(os.environ.get("PATIENCE_SECONDS", "60"))

COUNTER = """\
dynamic x: Nat

program
  if x < 3 then
    x := x + 1
  end
end

test "counts"
  run
  check x = 3
end
"""


class Helix(unittest.TestCase):
    def open(self, text):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        (self.folder / "a.rasm").write_text(text)
        # A theme in which only keywords are red.
        (CONFIG / "themes").mkdir(exist_ok=True)
        (CONFIG / "themes/test.toml").write_text('keyword = "red"\n"ui.selection" = {}\n')
        (CONFIG / "config.toml").write_text('theme = "test"\n')
        self.tmux("-f", os.devnull, "new-session", "-d", "-x", "120", "-y", "70", "-c", folder.name, "hx", "a.rasm")
        self.addCleanup(self.tmux, "kill-server")
        self.sees("NOR")

    def tmux(self, *arguments):
        command = ["tmux", "-S", self.folder / "tmux", *arguments]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    def type(self, keys):
        self.tmux("send-keys", "-l", "--", keys)

    def leave_insert_mode(self):
        # An Escape that a key follows at once would be read as Alt.
        self.sees("INS")
        self.tmux("send-keys", "Escape")
        self.sees("NOR")

    def sees(self, pattern, *flags):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not re.search(pattern, screen := self.tmux("capture-pane", "-p", *flags)):
            self.assertLess(time.monotonic(), deadline, f"waited in vain for {pattern!r} in\n{screen}")
            time.sleep(0.05)
        return screen

    def saved(self):
        self.type(":w saved.rasm\r")
        self.sees("written")
        return (self.folder / "saved.rasm").read_text()

    def open_served(self, text):
        # The warning's mark shows that the server is up. Inlay hints would not: after a slow start,
        # Helix asks for them only at the next key.
        self.open(text + "dynamic unused\n")
        self.sees("●")

    def code_action(self, line, title):
        self.type(f"{line}gg a")
        rows = self.sees(title).splitlines()
        chosen = next(index for index, row in enumerate(rows) if re.search(title, row))
        # The menu opens under the cursor's line, with its first entry selected.
        self.type("\t" * (chosen - line) + "\r")

    def red_words(self):
        return set(re.findall(r"\x1b\[(?:31|38;5;1)m *([\w∀]+)", self.sees("\x1b\\[(31|38;5;1)m", "-e")))

    def test_health(self):
        report = subprocess.run(["hx", "--health", "revasm"], check=True, capture_output=True, text=True).stdout
        self.assertNotIn("✘", report)
        self.assertEqual(report.count("✓"), 6, report)

    def test_installing_twice_keeps_the_configuration(self):
        before = (CONFIG / "languages.toml").read_text()
        subprocess.run([HERE / "install.sh"], check=True, capture_output=True)
        self.assertEqual((CONFIG / "languages.toml").read_text(), before)

    def test_contextual_keywords_are_coloured(self):
        self.open((HERE / "../samples/forms.rasm").read_text())
        words = "use type domain property fair extend case when while retract test pick exec step check"
        self.assertEqual(set(words.split()) - self.red_words(), set())

    def test_names_are_not_coloured_as_keywords(self):
        self.open((HERE / "../samples/names.rasm").read_text())
        self.assertEqual(set("while case type when of fair extend retract exec".split()) & self.red_words(), set())

    def test_indents_blocks_that_are_not_closed_yet(self):
        self.open("\n")
        # Helix never moves a line left as one types, so Backspace does that.
        self.type("iprogram\rif x then\rcase x of\rwhen 1 then\ry := 1\r\x7fwhen 2 then\rskip\r\x7f\x7fend\r")
        self.type("\x7felse\rwhile x do\rskip\r\x7fend\r\x7fend\r\x7fend\rdynamic x")
        self.leave_insert_mode()
        expected = """\
program
  if x then
    case x of
      when 1 then
        y := 1
      when 2 then
        skip
    end
  else
    while x do
      skip
    end
  end
end
dynamic x
"""
        self.assertEqual(self.saved(), expected)

    def test_indents_a_line_opened_in_a_block(self):
        self.open(COUNTER)
        self.type("6ggoskip")
        self.leave_insert_mode()
        self.type("4ggoskip")
        self.leave_insert_mode()
        expected = COUNTER.replace("then\n", "then\n    skip\n").replace("  end\n", "  end\n  skip\n")
        self.assertEqual(self.saved(), expected)

    def test_text_objects(self):
        self.open("static f(a, b) = a\nprogram\n  skip\nend\ntest \"t\"\n  run\nend\n")
        self.type("6ggmaTd3ggglmifd1ggfa;fa;maad")
        self.assertEqual(self.saved().split(), "static f( b) = a program end".split())

    def test_shows_an_error(self):
        self.open("program\n  nowhere := 1\nend\n")
        self.sees("●")
        self.type("]d")
        self.sees("`nowhere` is not declared")

    def test_workspace_commands_need_no_argument(self):
        self.open_served(COUNTER)
        self.type(":lsp-workspace-command revasm.run\r")
        self.sees("3 steps.*x = 3")
        self.type(":lsp-workspace-command revasm.test\r")
        self.sees("passed")
        self.type(":lsp-workspace-command revasm.verify\r")
        self.sees("no `inverse`")

    def test_a_command_takes_inputs_and_steps_back(self):
        self.open_served("input n: Nat\n" + COUNTER.replace("< 3", "< n"))
        self.type(':lsp-workspace-command revasm.debug.start {"set": {"n": 9}}\r')
        self.sees("step 0")
        self.type(':lsp-workspace-command revasm.debug.step {"count": "all"}\r')
        self.sees("9 steps.*x = 9")
        self.type(":lsp-workspace-command revasm.debug.back\r")
        self.sees("step 8.*x = 8")

    def test_code_actions_run_test_reversify_and_verify(self):
        self.open_served(COUNTER)
        self.code_action(3, "Run")
        self.sees("3 steps.*x = 3")
        self.code_action(9, "Run test")
        self.sees("passed")
        self.code_action(3, "Reversify program")
        rows = self.sees(r"\d+  inverse").splitlines()
        self.code_action(next(index for index, row in enumerate(rows, 1) if "  inverse" in row), "Verify")
        self.sees("undoes")

    def test_debugger_stops_at_a_breakpoint(self):
        self.open_served(COUNTER)
        self.type("5gg Gb")
        self.sees("Launch debug")
        self.tmux("send-keys", "Escape")
        self.sees(r"\A(?![\s\S]*Launch debug)")
        self.type(":debug-start machine a.rasm\r")
        self.sees("stopped because of entry")
        self.type(" Gc")
        self.sees("stopped because of breakpoint")
        self.type("v")
        self.sees(r"x: Nat = 0")


if __name__ == "__main__":
    unittest.main()
