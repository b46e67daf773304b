"""A user's text stays text in LaTeX, in a spreadsheet and in a terminal."""

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)


def printable(text: str) -> str:
    """Control characters spelled out, so that they break no line and steer no terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def latex_text(text: str) -> str:
    """For LaTeX's text mode."""
    return printable(text).translate(_LATEX)


def spreadsheet_text(text: str) -> str:
    """With a leading apostrophe where a spreadsheet would take the cell for a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
