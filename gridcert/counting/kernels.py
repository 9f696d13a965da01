"""The area's compiled loops."""

import numpy as np

from gridcert.jit import kernel

Array = np.ndarray

LIMB_BITS = 21
LIMB_SPAN = 1 << 19  # so many products of limbs, three to a sum, fit 64 bits


@kernel
def limb_products(left: Array, right: Array) -> tuple[int, int, int, int, int]:
    """The scalar product of at most LIMB_SPAN whole numbers below 2⁶³, in powers of 2^LIMB_BITS."""
    one, two, mask = np.uint64(LIMB_BITS), np.uint64(2 * LIMB_BITS), np.uint64((1 << LIMB_BITS) - 1)
    s0 = s1 = s2 = s3 = s4 = np.uint64(0)
    for index in range(len(left)):
        a, b = np.uint64(left[index]), np.uint64(right[index])
        a0, a1, a2, b0, b1, b2 = a & mask, a >> one & mask, a >> two, b & mask, b >> one & mask, b >> two
        s0 += a0 * b0
        s1 += a0 * b1 + a1 * b0
        s2 += a0 * b2 + a1 * b1 + a2 * b0
        s3 += a1 * b2 + a2 * b1
        s4 += a2 * b2
    return s0, s1, s2, s3, s4  # type: ignore[return-value]
