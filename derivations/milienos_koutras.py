"""Milienos and Koutras (2008): the ordering behind the bound L, and c_st for consecutive systems.

Draw independent T_1, .., T_m, with T_s = 0 by chance Q_s, and put the component in the first mode
whose T is 0. Then X >= T always. If that gives mode s its right chance q_s, T is stochastically
smaller than X, and a system that reads T is less reliable than the true one.
"""

import itertools
import math

import sympy
from _steps import expectation, reproduces, same, step, symbolic_row

import msexact as ms
from msexact.papers import milienos_koutras as paper
from msexact.papers.results.milienos_koutras import TABLE_1, parameters
from msexact.papers.results.rows import rows


def never_negative(value, row):
    """Whether top and bottom have coefficients of one sign once homogeneous in the whole row."""
    weights = sympy.symbols(f"w_0:{len(row)}")
    shares = {q_s: w / sum(weights) for q_s, w in zip(row[1:], weights[1:], strict=True)}
    top, bottom = sympy.fraction(sympy.factor(value.xreplace(shares), deep=True).together())
    return all(c >= 0 for c in (sympy.Poly(top, *weights) * sympy.Poly(bottom, *weights)).coeffs())


# 1. The first zero is at s by chance Q_s (1 - Q_1) .. (1 - Q_{s-1}). Solve that for q_s.
row = p, *q = symbolic_row(4, "q")
derived = []
for q_s in q:
    unknown = sympy.Dummy()
    derived += sympy.solve(unknown * math.prod(1 - earlier for earlier in derived) - q_s, unknown)
step(
    "the solution is eq. (2)",
    all(map(same, derived, paper.conditional_probabilities(row, modes=4))),
)
step("no zero at all has the chance p", same(math.prod(1 - chance for chance in derived), p))

# 2. Proposition 3.1 from its definition: X is at least as likely as T to be in an increasing set.
for modes in (2, 3):
    small = symbolic_row(modes, "q")
    margins = paper.ordering_margins(small, modes=modes)
    step(
        f"none of the {len(margins)} margins for {modes} modes is ever negative",
        all(never_negative(margin, small) for margin in margins.values()),
    )

# 3. Proposition 3.2 on four components, which fail by two neighbours in the same mode.
two = symbolic_row(2, "q")
true = expectation(lambda x: not any(a == b > 0 for a, b in itertools.pairwise(x)), [two] * 4)
step("L <= R", never_negative(true - paper.lower_bound(4, (2, 2), two), two))

# 4. The earlier bound L' uses larger chances of failure, so L' <= L.
step(
    "Q'_s >= Q_s",
    all(never_negative(q_s / (p + q_s) - Q_s, row) for q_s, Q_s in zip(q, derived, strict=True)),
)

# 5. c_st. A cut set of mode s that starts at i lies before one of mode t that starts at j iff
#    j >= i + k_s. Count those pairs; as many lie the other way round; all the others meet.
n, k_s, k_t, i, j = sympy.symbols("n k_s k_t i j", integer=True)
d = n - k_s - k_t + 1
before = sympy.Sum(1, (j, i + k_s, n - k_t + 1), (i, 1, d)).doit()
step("d (d + 1) pairs are apart", same(2 * before, d * (d + 1)))


def by_definition(n, k):
    cuts = [[set(range(i, i + size)) for i in range(n - size + 1)] for size in k]
    meeting = (pair for pair in itertools.product(*cuts) if set.intersection(*pair))
    return sum(two[1] ** len(first) * two[2] ** len(second) for first, second in meeting)


step(
    "the closed form is the printed double sum, for n <= 6 and every k",
    all(
        same(paper.overlap_term(n, k, two, modes=(1, 2)), by_definition(n, k))
        for n in range(1, 7)
        for k in itertools.product(range(1, n + 1), repeat=2)
    ),
)

# 6. The last column of Table 1 divides by the printed R, which for three modes was simulated.
for cells in rows(TABLE_1)[4:]:
    size, k, chances, (simulated, _, _, gain) = parameters(cells)
    earlier = math.prod(
        ms.Consecutive(size, k_s).reliability(chances[0] / (chances[0] + q_s))
        for k_s, q_s in zip(k, chances[1:], strict=True)
    )
    difference = 100 * (paper.lower_bound(size, k, chances) - earlier)
    # R is printed to four decimals, so the quotient is known only to that relative precision.
    ends = [difference / (sympy.Rational(simulated) + sympy.Rational(e, 10**4)) for e in (1, -1)]
    fits = reproduces([gain], [min(max(sympy.Rational(gain), ends[0]), ends[1])])
    step(f"the gain {gain} % fits the simulated R = {simulated}", fits)
