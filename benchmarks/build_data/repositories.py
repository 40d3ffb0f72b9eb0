"""Reads the files of one commit of a repository on GitHub."""

import io
import subprocess
import tarfile
from collections.abc import Iterator
from pathlib import Path

import polars as pl


class Repository:
    """`name` is OWNER/NAME. The commit is fetched into `clones`, unless it is there already."""

    def __init__(self, name: str, commit: str, clones: Path) -> None:
        self._folder, self._commit = clones / name, commit
        if not self._folder.exists():
            self._folder.mkdir(parents=True)
            self._git("init", "--quiet", "--bare")
        try:
            self._git("cat-file", "-e", commit)
        except subprocess.CalledProcessError:
            self._git("fetch", "--quiet", "--depth=1", f"https://github.com/{name}.git", commit)

    def bytes(self, path: str) -> bytes:
        return self._git("show", f"{self._commit}:{path}")

    def csv(self, path: str) -> pl.DataFrame:
        return as_text(self.bytes(path))

    def files(self, pattern: str) -> Iterator[tuple[Path, bytes]]:
        """Give each file whose path fits the pattern, in order of name."""
        with tarfile.open(fileobj=io.BytesIO(self._git("archive", self._commit, pattern))) as tar:
            for member in tar:
                if file := tar.extractfile(member):
                    yield Path(member.name), file.read()

    def _git(self, *words: str) -> bytes:
        command = ["git", "-C", str(self._folder), *words]
        return subprocess.run(command, check=True, capture_output=True).stdout


def as_text(csv: bytes) -> pl.DataFrame:
    """Read CSV, leaving every cell as text."""
    return pl.read_csv(csv, infer_schema=False, null_values=["NA", ""], encoding="utf8-lossy")
