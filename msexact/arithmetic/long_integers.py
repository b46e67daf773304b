"""Putting very long integers together, and taking them apart, in less than quadratic time."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

from flint import fmpz

Residues: TypeAlias = tuple[list[Any], Any]
"""Several values modulo one modulus, and that modulus."""


def by_halves(factors: Sequence[Any]) -> Any:
    """The product of one or more of FLINT's numbers."""
    while len(factors) > 1:
        factors = [math.prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return factors[0]


def chinese_remainder(parts: Sequence[Residues]) -> Residues:
    """The values nearest to 0 that have all these residues, modulo the product of the moduli."""
    if len(parts) == 1:
        values, modulus = parts[0][0], fmpz(parts[0][1])
    else:
        half = len(parts) // 2
        (first, m), (second, n) = map(chinese_remainder, (parts[:half], parts[half:]))
        inverse, modulus = pow(m, -1, n), m * n
        values = [a + m * ((b - a) * inverse % n) for a, b in zip(first, second, strict=True)]
    return [(value + modulus // 2) % modulus - modulus // 2 for value in values], modulus


def signed_digits(value: int, size: int, count: int) -> list[int]:
    """Undoes Kronecker's substitution: `count` coefficients of `size` bytes each, lowest first."""
    half = 256**size // 2
    offset = int.from_bytes(half.to_bytes(size, "little") * count, "little")
    data = ((value + offset) & ((1 << 8 * size * count) - 1)).to_bytes(size * count, "little")
    return [int.from_bytes(data[i : i + size], "little") - half for i in range(0, len(data), size)]
