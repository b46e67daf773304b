"""What the scripts for the papers share: checked steps, and probabilities from first principles."""

import itertools
import math

import sympy

import msexact as ms


def step(claim, holds):
    """Print a claim, or stop if it does not hold."""
    if not holds:
        raise AssertionError(f"This step fails: {claim}")
    print("holds:", claim)


def same(left, right):
    """Whether two polynomials or rational functions are identical."""
    return sympy.cancel(left - right) == 0


def symbolic_row(top, letter="p"):
    """(p_0, .., p_top), with p_0 eliminated."""
    upper = sympy.symbols(f"{letter}_1:{top + 1}")
    return (1 - sum(upper), *upper)


def expectation(function, rows):
    """The mean of a function of the state vector, by summing over every vector."""
    domain, entries = sympy.construct_domain([sympy.S(entry) for row in rows for entry in row])
    size = len(rows[0])
    total = domain.zero
    for x in itertools.product(range(size), repeat=len(rows)):
        if value := int(function(x)):
            total += value * math.prod(entries[i * size + state] for i, state in enumerate(x))
    return domain.to_sympy(total)


def all_below(rows, windows, k, level):
    """The probability that all windows are below `level`, read off a generating function.

    The variable z_{w,l} counts the components of window w that are below l. A component in state
    x contributes z_{w,l} for each window that holds it and each l > x. Components are independent,
    so their sums multiply. The event keeps the terms in which every z_{w,l} has reached k_l.
    """
    counts = [(window, l) for window in windows for l in range(level, len(k) + 1)]
    domain, _ = sympy.construct_domain([entry for row in rows for entry in row])
    ring, *z = sympy.ring([sympy.Dummy() for _ in counts], domain)
    product = ring.one
    for i, row in enumerate(rows, 1):
        marks = [(z_wl, l) for z_wl, (window, l) in zip(z, counts, strict=True) if i in window]
        product *= sum(
            ring(chance) * math.prod(z_wl for z_wl, l in marks if x < l)
            for x, chance in enumerate(row)
        )
    needed = [k[l - 1] for _, l in counts]
    kept = (c for powers, c in product.terms() if all(map(int.__ge__, powers, needed)))
    return domain.to_sympy(sum(kept, domain.zero))


def reproduces(texts, values, decimals=None):
    """Whether each value gives the digits printed in its place."""
    pairs = zip(texts, values, strict=True)
    report = ms.papers.audit(ms.papers.Printed(*pair, decimals=decimals) for pair in pairs)
    return all(record["status"] == "agrees" for record in report.to_records())
