"""Random numbers that depend only on the seed, the process, the year and the replicate."""

from zlib import crc32

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Each block of replicates has its own generator, read year by year. Results depend on this width.
BLOCK = 64


def uniform(seed: int, process: str, years: int, replicates: range) -> Array:
    """Draws strictly between 0 and 1, shaped (years, replicates)."""
    first, last = replicates.start // BLOCK, (replicates.stop - 1) // BLOCK
    stream = crc32(process.encode())
    # Raw bits, because numpy promises to keep those the same in later releases.
    bits = np.hstack(
        [
            np.random.PCG64([seed, stream, block]).random_raw((years, BLOCK))
            for block in range(first, last + 1)
        ]
    )
    offset = replicates.start - first * BLOCK
    return ((bits[:, offset : offset + len(replicates)] >> 12) + 0.5) * 2.0**-52
