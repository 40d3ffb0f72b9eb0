"""Buckets, in a real MinIO."""

import pytest

from benchmarks.servers import PASSWORD
from pipeline.errors import InputError, TransientError
from pipeline.sources import s3
from tests.stores import Heard, assert_as_clean, query, run, write


def games(*days):
    return [[f"2024-01-{day:02}", "ann", "bob", day % 3, 1] for day in days]


def test_a_prefix_is_read_as_a_folder_is_and_only_changed_objects_are_fetched(
    minio, store, tmp_path, monkeypatch
):
    client, folder, fetched, read = minio.client(), tmp_path / "results", [], s3.ObjectSource.read
    client.create_bucket(Bucket="club")
    monkeypatch.setattr(s3.ObjectSource, "read", lambda *a: fetched.append(a[0].key) or read(*a))

    def put(key, rows):
        client.upload_file(str(write(tmp_path / key, rows)), "club", key)

    put("results/pool=men/a.csv", games(1, 2, 3))
    put("results/pool=women/a.csv", games(1, 2, 3))
    put("results-old/a.csv", games(9))
    client.put_object(Bucket="club", Key="results/_temporary/b.csv", Body=b"half a fi")
    client.put_object(Bucket="club", Key="results/bad.csv", Body=b"no,games\nin,here\n")
    heard = Heard()
    assert run(store, "s3://club/results", heard=heard).games == 6
    assert query(store, "SELECT source FROM rejects") == [("s3://club/results/bad.csv",)]
    assert len(heard.warnings) == 1
    assert run(store, "s3://club/results/").run_id is None

    fetched.clear()
    put("results/pool=men/a.csv", games(1, 3, 4, 5))
    client.copy_object(
        Bucket="club", Key="results/pool=women/b.csv", CopySource="club/results/pool=women/a.csv"
    )
    assert run(store, "s3://club/results/*.csv", on_change="sync").games == 7
    assert fetched == ["results/pool=men/a.csv"]
    assert_as_clean(store, folder)
    assert PASSWORD.encode() not in store.read_bytes()


def test_the_faults_of_a_bucket_are_told_apart(minio, store, monkeypatch):
    with pytest.raises(InputError, match="NoSuchBucket"):
        run(store, "s3://no-such-bucket/results")
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "wrong-word")
    s3._client.cache_clear()
    with pytest.raises(InputError, match="403"):
        run(store, "s3://club/results")
    minio.crash()
    try:
        with pytest.raises(TransientError, match="cannot be reached"):
            run(store, "s3://club/results")
    finally:
        minio.start()
