"""Follows a page of the manual as its reader would, and checks the output that the page shows.

CONTRIBUTING.md says how to write examples, and how to renew their output.
"""

import io
import os
import re
import shlex
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from ogive.cli import main
from tests.stores import OGIVE, environment, wait_for

RENEWING = bool(os.environ.get("OGIVE_RENEW"))
GAP = "..."
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(
    r"^\$ (.*<<'(\w+)'\n(?:.*\n)*?\2|(?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE
)
FILE = re.compile(r"\b(?:(Save)\s[^.`]*\sas|Add\s[^.`]*\sto)\s`([\w.]+)`:\n\n\Z")
# Lines that only a slow machine shows.
PROGRESS = re.compile(r"^(.*: \d+%|Compiling .*|.* Waiting up to .*)\n", re.MULTILINE)
VARYING = re.compile(
    r"\d{4}-\d\d-\d\d \d\d:\d\d(:\d\d)? UTC|\d+ \w+ ago|(?<=process )\d+|(?<=Token: )\S+"
    r"|(?<=\.\d{6})\d+"  # the last digits of a float depend on the processor
)


class Step(NamedTuple):
    kind: str  # "shell", "python", "save" or "add"
    text: str
    shown: slice | None = None  # where the page has the step's output
    file: str = ""


def steps_of(text):
    blocks = list(BLOCK.finditer(text))
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        if named := FILE.search(text[: block.start()]):
            yield Step("save" if named[1] else "add", block[2], file=named[2])
        elif block[1] == "console":
            assert block[2].startswith("$ "), block[2]
            for command in COMMAND.finditer(text, *block.span(2)):
                yield Step("shell", command[1], slice(*command.span(3)))
        elif block[1] == "python":
            prints = following and following[1] == "text" and following.start() == block.end() + 2
            yield Step("python", block[2], slice(*following.span(2)) if prints else None)


def matches(shown, printed):
    """Whether a page shows what was printed. `...` stands for some lines, or a part of one."""
    pattern = "".join(
        "(?:.*\n)+" if line == GAP else ".*".join(map(re.escape, line.split(GAP))) + "\n"
        for line in VARYING.sub("#", shown).splitlines()
    )
    return bool(re.fullmatch(pattern, VARYING.sub("#", printed)))


def renewed(shown, printed):
    """What was printed, with the gaps that the page had left in it."""
    old, new = shown.splitlines(), printed.splitlines()
    if GAP in old and len(new) >= len(old):
        new = [*new[: old.index(GAP)], GAP, *new[len(new) - old[::-1].index(GAP) :]]
    kept = [line for line in old if line != GAP]
    return "".join(
        next((was for was in kept if matches(was, f"{line}\n")), line) + "\n" for line in new
    )


class Reader(ExitStack):
    """Types a page's examples in a folder. `real` has what to use for an address on the page.

    Ogive's commands run in this process where they can, which is much quicker.
    """

    def __init__(self, page, folder, *, env=None, real=None):
        super().__init__()
        self.page, self.folder = page, folder
        self.text = page.read_text("utf-8")
        self.steps = list(steps_of(self.text))
        self.env = (env or environment()) | {"no_proxy": "127.0.0.1"}
        self.real = {"/srv/league": str(folder)} | (real or {})
        self.names = {"__name__": "example"}
        self.status = 0
        self.renewals = []

    def __exit__(self, *error):
        """Write any renewed output into the page, and stop what was started."""
        text = self.text
        for where, output in sorted(self.renewals, key=lambda each: -each[0].start):
            text = text[: where.start] + output + text[where.stop :]
        if text != self.text:
            self.page.write_text(text, "utf-8")
        return super().__exit__(*error)

    def follow(self, steps=None):
        for step in steps or self.steps:
            self.check(step.shown, self._take(step))
        assert self.status == 0

    def check(self, where, printed):
        """Compare what was printed with a part of the page."""
        for written, real in self.real.items():
            printed = printed.replace(real, written)
        printed = "".join(f"{line.rstrip()}\n" for line in PROGRESS.sub("", printed).splitlines())
        shown = self.text[where] if where else ""
        if matches(shown, printed):
            return
        if not (RENEWING and where):
            line = self.text.count("\n", 0, where.start) if where else "?"
            raise AssertionError(
                f"{self.page}:{line} shows\n{shown}\nbut this was printed:\n{printed}\n"
                "If that is right, renew the page as CONTRIBUTING.md says."
            )
        self.renewals.append((where, renewed(shown, printed)))

    def _take(self, step):
        """Carry out a step, and give what it prints. Only `echo $?` may follow a failure."""
        if step.text == "echo $?":
            status, self.status = self.status, 0
            return f"{status}\n"
        assert self.status == 0, f"{self.page}: the command before this one failed: {step.text}"
        self._age_sources()
        if step.kind == "python":
            return self._here(lambda: exec(compile(step.text, self.page.name, "exec"), self.names))
        if step.kind == "shell":
            return self.type(step.text)
        with (self.folder / step.file).open("w" if step.kind == "save" else "a") as file:
            file.write(step.text)
        return ""

    def start(self, line, **env):
        """Start a command that stays running. Give its process, and the file of its output."""
        log = Path(self.enter_context(tempfile.TemporaryDirectory()), "log")
        words = [*OGIVE, *shlex.split(self._with_real(line))[1:]]
        with log.open("w") as file:
            process = subprocess.Popen(
                words, cwd=self.folder, env=self.env | env, stdout=file, stderr=file
            )
        self.callback(process.wait, 90)
        self.callback(process.terminate)
        return process, log

    def type(self, line):
        """Run a command of the shell, and give what it prints."""
        if line.startswith("ogive web"):
            with socket.create_server(("127.0.0.1", 0)) as free:
                self.real["127.0.0.1:8000"] = f"127.0.0.1:{(port := free.getsockname()[1])}"
            process, log = self.start(f"{line} --port {port}")
            last = "Serving" if "OGIVE_TOKEN" in self.env else "Token"
            wait_for(lambda: re.search(f"{last}.*\n", log.read_text()), process)
            return log.read_text()
        line = self._with_real(line)
        words = shlex.split(line.replace("\\\n", ""), comments=True)
        if words[0] == "export":
            self.env.update(word.split("=", 1) for word in words[1:])
            return ""
        if words[0] == "ogive" and not re.search(r" (\||<|<<'\w+'|>)\s", line):
            return self._here(lambda: main(words[1:]))
        done = subprocess.run(
            ["bash", "-c", f'set -o pipefail; ogive() {{ {shlex.join(OGIVE)} "$@"; }}\n{line}'],
            cwd=self.folder,
            env=self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        print(done.stdout)
        self.status = done.returncode
        return done.stdout

    def _here(self, work):
        with (
            chdir(self.folder),
            patch.dict(os.environ, self.env),
            redirect_stdout(io.StringIO()) as output,
            redirect_stderr(output),
        ):
            try:
                work()
            except SystemExit as stopped:
                self.status = stopped.code
        print(output.getvalue())
        return output.getvalue()

    def _with_real(self, text):
        for written, real in self.real.items():
            text = text.replace(written, real)
        return text

    def _age_sources(self):
        """A run waits for a file that has just been written, and a reader types slower than we."""
        for file in self.folder.glob("*.csv"):
            if (modified := file.stat().st_mtime) > time.time() - 2:
                os.utime(file, (modified - 2, modified - 2))
