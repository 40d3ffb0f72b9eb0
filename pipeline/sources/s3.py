"""The objects under a prefix of an S3 bucket, which are sources as the files of a folder are."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from hashlib import sha256
from pathlib import Path, PurePosixPath
from typing import Any

from ..errors import InputError, TransientError
from ..options.read_options import SUFFIXES, ReadOptions
from ..records.names import natural_key
from .source import Delivery, Source
from .stream import driver

_PASSING_CODES = {"SlowDown", "RequestTimeout", "PreconditionFailed", "NoSuchKey", "ExpiredToken"}
_CREDENTIALS = (
    "Check the name, and the AWS_* variables or ~/.aws. Another service needs AWS_ENDPOINT_URL."
)


@dataclass
class ObjectSource:
    """One object. Its ETag stands for its content, so it is fetched only if that has changed."""

    bucket: str
    key: str
    etag: str
    modified: float
    asked_for: bool
    name: str = field(init=False)
    shown: str = field(init=False)
    stamp: str | None = field(init=False)
    path: Path | None = None
    anonymous: bool = False

    def __post_init__(self) -> None:
        self.name = self.shown = f"s3://{self.bucket}/{self.key}"
        self.stamp = f"{sha256(self.name.encode()).hexdigest()[:16]}:{self.etag}"

    def fingerprint(self, options: ReadOptions, cursor: str | None) -> str:
        return sha256("/".join([self.etag, *self._value_folders()]).encode()).hexdigest()

    def read(self, options: ReadOptions, scratch: Path, cursor: str | None) -> Delivery:
        from ..parsing import read

        shutil.rmtree(scratch / "object", ignore_errors=True)  # the one before has been taken in
        folder = scratch.joinpath("object", *self._value_folders())
        folder.mkdir(parents=True)
        path = folder / f"object{''.join(PurePosixPath(self.key).suffixes[-2:])[-20:]}"
        with _explained(self.shown), path.open("wb") as file:
            found = _client().get_object(Bucket=self.bucket, Key=self.key, IfMatch=self.etag)
            for block in found["Body"].iter_chunks(1 << 20):
                file.write(block)
        return Delivery(read(path, options, name=self.shown, scratch=scratch))

    def _value_folders(self) -> list[str]:
        """Give the `key=value` folders that the object is in, which the reader makes columns of."""
        return [part[:200] for part in self.key.split("/")[:-1] if "=" in part]


def objects_at(address: str) -> list[Source]:
    """List the object that an address names, those in that folder, or those that match it."""
    bucket, _, key = address.partition("://")[2].partition("/")
    if "@" in bucket or not bucket:
        raise InputError("this is not the name of a bucket.", "s3://…", _CREDENTIALS)
    driver("boto3", "s3", address)
    prefix = key.partition("*")[0]
    with _explained(address):
        pages = _client().get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix)
        listed = {item["Key"]: item for page in pages for item in page.get("Contents", ())}
    is_one = key in listed and not key.endswith("/")
    keys = [key] if is_one else [each for each in listed if _is_wanted(each, key)]
    return [
        ObjectSource(bucket, k, listed[k]["ETag"], listed[k]["LastModified"].timestamp(), is_one)
        for k in sorted(keys, key=natural_key)
    ]


def _is_wanted(key: str, given: str) -> bool:
    folder = given.rstrip("/") + "/" if given else ""
    if "*" in given:
        folder = given[: given.rfind("/", 0, given.index("*")) + 1]
        is_match = fnmatchcase(key, given)
    else:
        is_match = key.startswith(folder) and PurePosixPath(key).suffix.lower() in SUFFIXES
    # Spark, Hive and Delta keep their own files under names that start with `_`.
    is_hidden = any(part.startswith((".", "_", "~$")) for part in key[len(folder) :].split("/"))
    return is_match and not (is_hidden or key.endswith("/"))


@cache
def _client() -> Any:
    from boto3 import Session
    from botocore.config import Config

    retries = {"mode": "standard", "total_max_attempts": 2}
    return Session().client("s3", config=Config(connect_timeout=10, retries=retries))


@contextmanager
def _explained(place: str) -> Iterator[None]:
    from botocore import exceptions as faults

    try:
        yield
    except faults.ClientError as error:
        code = error.response.get("Error", {}).get("Code", "")
        status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 500)
        cause = f"the server answered {status} {code}."  # its own words may hold the key's id
        if status >= 500 or status == 429 or code in _PASSING_CODES:
            raise TransientError(cause, place, "Try again later.") from None
        raise InputError(cause, place, _CREDENTIALS) from None
    except (faults.ConnectionError, faults.HTTPClientError, faults.IncompleteReadError) as error:
        cause = f"the server cannot be reached ({type(error).__name__})."
        raise TransientError(cause, place, "Check that it runs, and try again.") from None
    except (faults.BotoCoreError, ValueError) as error:
        _client.cache_clear()  # so that credentials which come later are found
        raise InputError(f"{str(error).rstrip('.')}.", place, _CREDENTIALS) from None
