"""The kinds of number that a diagram is summed over: floats, integers, balls and polynomials."""
