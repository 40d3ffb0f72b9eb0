"""What `/metrics` tells Prometheus."""

from collections.abc import Iterator
from datetime import UTC
from functools import cache

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.exposition import generate_latest
from prometheus_client.registry import Collector

from pipeline import Service

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)


class Metrics(Collector):
    def __init__(self, service: Service) -> None:
        self._service, self._registry = service, CollectorRegistry()
        ours = {"namespace": "ogive", "registry": self._registry}
        requests = Counter("requests", "Requests answered", ["route", "status"], **ours)  # type: ignore[arg-type]
        times = Histogram("request_seconds", "Time to answer", ["route"], buckets=_SECONDS, **ours)  # type: ignore[arg-type]
        self.posted = Counter("posted_games", "Games posted", ["status"], **ours)  # type: ignore[arg-type]
        self._requests, self._times = cache(requests.labels), cache(times.labels)
        ProcessCollector(registry=self._registry)
        self._registry.register(self)

    def count(self, route: str, status: int, seconds: float) -> None:
        self._requests(route, status).inc()
        self._times(route).observe(seconds)

    def as_text(self) -> bytes:
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        service, publication = self._service, self._service.view().publication
        games = sum(pool.games for pool in publication.pools.values())
        published = publication.finished_at.replace(tzinfo=UTC).timestamp()
        for name, meaning, value in (
            ("games", "Games that count in the store", games),
            ("pending_games", "Posted games that the store still lacks", service.pending),
            ("pending_seconds", "How long the oldest of those has waited", service.lag),
            ("failing_sources", "Sources and parts that are failing", len(service.errors)),
            ("published_timestamp_seconds", "When the last run ended", max(published, 0)),
        ):
            yield GaugeMetricFamily(f"ogive_{name}", meaning, value)
