"""The default symbols: p_1_2 in text, p_{1,2} in LaTeX."""

from typing import Any

import sympy


class Symbol(sympy.Symbol):  # type: ignore[misc]
    """A symbol with two indices that equals the plain SymPy symbol of its name.

    A name with a comma would not survive `sympify(str(..))`, and plain p_1_12 and p_11_2 look
    alike in LaTeX. SymPy hashes and orders by class name, so this class must be called Symbol.
    """

    __slots__ = ()
    __hash__ = sympy.Symbol.__hash__

    def __eq__(self, other: object) -> bool:
        if type(other) not in (Symbol, sympy.Symbol):
            return False
        same: Any = other
        return bool(self._hashable_content() == same._hashable_content())

    def _latex(self, printer: Any) -> str:
        letter, *indices = self.name.split("_")
        return f"{printer._print(sympy.Symbol(letter))}_{{{','.join(indices)}}}"


def indexed(letter: str, *indices: int) -> sympy.Symbol:
    """The symbol p, p_3 or p_{3,1}, for the letter "p" and no, one or two indices."""
    name = "_".join([letter, *map(str, indices)])
    return Symbol(name) if len(indices) > 1 else sympy.Symbol(name)
