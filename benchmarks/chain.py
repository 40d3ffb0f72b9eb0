"""DSP's time against the length of a chain: python -m benchmarks.chain"""

import time

import numpy as np

from cdn_engine import GaussianFactor, Network

LENGTHS = (100, 1_000, 10_000, 30_000)
COV = [[1.0, 0.5], [0.5, 1.0]]


def measure(length: int) -> tuple[float, float, float]:
    """The log density of a sample, and the least CPU seconds for it and for all messages."""
    network = Network(
        GaussianFactor([f"x{i}", f"x{i + 1}"], [0, 0], COV) for i in range(length - 1)
    )
    point = {name: draws[0] for name, draws in network.sample(1, seed=0).items()}
    seconds = []
    for _ in range(3):
        start = time.process_time()
        log_density = network.logpdf(point)
        middle = time.process_time()
        network.messages(point)
        seconds.append((middle - start, time.process_time() - middle))
    inward, both = np.min(seconds, axis=0)
    return float(log_density), inward, both


def main() -> None:
    print("| Variables | Log density | `logpdf`, s | Per variable, µs | `messages`, s |")
    print("|--:|--:|--:|--:|--:|")
    times = []
    for length in LENGTHS:
        log_density, inward, both = measure(length)
        times.append(inward)
        each = 1e6 * inward / length
        print(f"| {length:,} | {log_density:,.1f} | {inward:.3f} | {each:.0f} | {both:.3f} |")
    power = np.polyfit(np.log(LENGTHS), np.log(times), 1)[0]
    print(f"\nTime grows as the length to the power {power:.2f}.")


if __name__ == "__main__":
    main()
