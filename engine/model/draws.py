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
    seeds = np.array([(seed, stream, block) for block in range(first, last + 1)], np.uint32)
    bits = np.hstack([np.random.PCG64(words).random_raw((years, BLOCK)) for words in seeds])
    bits >>= 12
    offset = replicates.start - first * BLOCK
    wanted = bits.view(np.int64)[:, offset : offset + len(replicates)]  # signed converts faster
    draws: Array = np.add(wanted, 0.5)
    draws *= 2.0**-52
    return draws
