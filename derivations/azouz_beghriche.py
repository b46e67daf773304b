"""Azouz and Beghriche (2025): runs in a line, blocks in a grid, and the paper's tables."""

import itertools

import numpy
import sympy
from _steps import expectation, reproduces, same, step

from msexact.papers import azouz_beghriche as paper
from msexact.papers.results.azouz_beghriche import BOUNDS, SHAPES, VALUES
from msexact.papers.results.rows import rows

p, z = sympy.symbols("p z")
q = 1 - p


def block_probability(h, m, k, n):
    """From the definition: some h neighbouring columns have failed in the same k places."""

    def fails(x):
        return any(
            not any(x[(u + i) * n + v + j] for i in range(h) for j in range(k))
            for u, v in itertools.product(range(m - h + 1), range(n - k + 1))
        )

    return expectation(fails, [(q, p)] * (m * n))


# 1. A line starts with k failures, or its first working component is the i-th, i <= k, and what
#    follows is a shorter line. For the generating function G of Q that reads as below.
k, g = 3, sympy.Symbol("G")
first_working = sum(q ** (i - 1) * p * z**i for i in range(1, k + 1))
[series] = sympy.solve(sympy.Eq(g, (q * z) ** k / (1 - z) + first_working * g), g, simplify=False)
top, bottom = (sympy.Poly(part, z) for part in sympy.fraction(sympy.together(series)))
partial = sympy.Poly(sum(paper.consecutive_unreliability(k, n, p) * z**n for n in range(9)), z)
step("the recursion gives G up to z^8", (bottom * partial - top).rem(sympy.Poly(z**9)).is_zero)
step(
    "Q is the probability of failure, not the reliability",
    same(paper.consecutive_unreliability(k, 8, p), block_probability(1, 1, k, 8)),
)


# 2. Among s <= 2k places there is at most one run of k failures or more. A run of length t < s
#    has one working neighbour in each of 2 end positions, and two in each of s - t - 1 others.
def longest_run(x):
    return max(map(len, "".join(map(str, x)).split("1")))


for t in (3, 4, 5):
    chance = expectation(lambda x, t=t: longest_run(x) == t, [(q, p)] * 6)
    ends = 2 * p + (6 - t - 1) * p**2
    step(f"q_6,{t} has the exponent s' = {t}, not s = 6", same(chance, q**t * ends))

# 3. With m = h columns, a place fails iff all h columns fail there, and the grid is a line.
line = paper.consecutive_unreliability(2, 4, 1 - q**2)
step("the start z_h is exact", same(paper.consecutive_columns(2, 2, 2, 4, p), line))
step("it is the block's probability", same(line, block_probability(2, 2, 2, 4)))

# 4. When an attempt ends in some column, the recursion goes on behind that column. For h = 2,
#    m = 3, k = 1, n = 2 it loses the grids in which columns 1 and 2 fail in one place each, a
#    different one, and column 3 fails where column 2 does.
lost = 2 * (p * q) ** 2 * q
printed, true = paper.consecutive_columns(2, 3, 1, 2, p), block_probability(2, 3, 1, 2)
step("the printed recursion is short by 2 p^2 q^3", same(true - printed, lost))

sizes = [
    (h, m, k, n)
    for m, n in itertools.product(range(1, 9), repeat=2)
    for h, k in itertools.product(range(1, m + 1), range((n + 1) // 2, n + 1))
    if m * n <= 8
]
truth = {size: block_probability(*size) for size in sizes}
wrong = [size for size in sizes if not same(paper.consecutive_columns(*size, p), truth[size])]
step(
    "no other grid of six cells or fewer is wrong",
    [s for s in wrong if s[1] * s[3] <= 6] == [(2, 3, 1, 2)],
)

# 5. Keeping every open attempt, as the intersections of the last 1, .., h - 1 runs, mends it.
step(
    f"the corrected recursion is exact on all {len(sizes)} systems of up to eight cells",
    all(same(paper.consecutive_columns_corrected(*size, p), truth[size]) for size in sizes),
)

# 6. Replication makes overlapping parts independent. That lowers R, so it bounds Q from above.
part, whole = (1 - paper.consecutive_unreliability(2, n, p) for n in (2, 3))
step("a line of three exceeds two lines of two by p q^3", same(whole - part**2, p * q**3))

# 7. The tables come from the printed recursion, and the bounds are 1 - (1 - Q)^a for a strips.
#    Their last digits are those of a p that is rounded to single precision.
for (chance, *texts), (heading, *bounds) in zip(rows(VALUES), rows(BOUNDS), strict=True):
    single = sympy.Rational(float(numpy.float32(chance)))
    strip = {m: paper.consecutive_columns(3, m, 3, 6, single) for m in (10, 50)}
    mended = [text.replace("1.911163", "1.91163") for text in texts]  # a digit is doubled in print
    step(f"the values for p = {chance}", reproduces(mended, strip.values()))
    replicated = [1 - (1 - strip[m]) ** ((n - 2) // 4) for m, n in SHAPES]
    step(f"the bounds headed {heading} are for p = {chance}", reproduces(bounds, replicated))
