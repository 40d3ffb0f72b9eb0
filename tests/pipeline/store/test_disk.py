import errno
import os

import pytest

from pipeline.store.disk import clone_or_copy, sync_gently

CONTENT = bytes(range(256)) * 20_001


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_bytes(CONTENT)
    return tmp_path / "old"


def failing_with(code, monkeypatch):
    def copy_file_range(source, target, count):
        os.write(target, os.read(source, 1000))
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "copy_file_range", copy_file_range, raising=False)


def test_a_copy_is_whole_and_private(old):
    (new := old.with_name("new")).write_bytes(CONTENT * 2)
    clone_or_copy(old, new)
    sync_gently(new)
    assert new.read_bytes() == CONTENT
    assert new.stat().st_mode & 0o777 == 0o600


def test_a_file_system_that_cannot_copy_ranges_gets_a_plain_copy(old, monkeypatch):
    failing_with(errno.EXDEV, monkeypatch)
    clone_or_copy(old, new := old.with_name("new"))
    assert new.read_bytes() == CONTENT


def test_a_full_disk_is_not_passed_over(old, monkeypatch):
    failing_with(errno.ENOSPC, monkeypatch)
    with pytest.raises(OSError, match="No space"):
        clone_or_copy(old, old.with_name("new"))
