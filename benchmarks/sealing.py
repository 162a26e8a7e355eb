"""What the seal's key type and the key cache cost, as ratios in one run.

python -m benchmarks.sealing
"""

from collections.abc import Callable
from functools import partial
from timeit import repeat

from protocols.sealing import keys
from protocols.sealing.pades import seal
from tests.sealing.support import identity, render, rsa_key


def best(work: Callable[[], object]) -> float:
    return min(repeat(work, number=1, repeat=9))


def seal_uncached(pdf: bytes, key: bytes) -> bytes:
    keys.load.cache_clear()
    return seal(pdf, key, reason="Benchmark")


def main() -> None:
    pdf = render(b"{}")
    candidates = {"ECDSA P-256": keys.generate_self_signed("Benchmark")}
    candidates |= {f"RSA {bits}": identity(key=rsa_key(bits)).pkcs12() for bits in (2048, 3072, 4096)}
    unit = None
    for name, key in candidates.items():
        cached = best(partial(seal, pdf, key, reason="Benchmark"))
        uncached = best(partial(seal_uncached, pdf, key))
        unit = unit or cached
        print(f"{name:<12} cached {cached / unit:5.1f}   loaded each time {uncached / unit:5.1f}")
    print(f"1.0 is {unit:.4f} s")


if __name__ == "__main__":
    main()
