"""What all pictures share."""

from typing import Any

from msexact.display.escaping import printable
from msexact.foundation.errors import InputError, optional_module, shown


def axes(ax: Any) -> Any:
    if ax is None:
        return optional_module("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
    if not hasattr(ax, "fill_between"):
        raise InputError(f"ax = {shown(ax)}: give one Matplotlib Axes.")
    return ax


def as_text(label: Any, length: int = 20) -> str:
    """A user's label, which Matplotlib must not read as mathematics."""
    text = printable(str(label))
    short = text if len(text) <= length else text[: length - 2] + ".."
    return short.replace("$", r"\$")


def whole_ticks(*each: Any) -> None:
    for axis in each:
        axis.get_major_locator().set_params(integer=True, min_n_ticks=1)


def cells(ax: Any, values: Any, **options: Any) -> Any:
    """A lattice as an image, with rows and columns numbered from 1."""
    rows, columns = values.shape
    aspect = "equal" if columns <= 25 * rows and rows <= 25 * columns else "auto"
    extent = 0.5, columns + 0.5, rows + 0.5, 0.5
    image = ax.imshow(values, extent=extent, aspect=aspect, interpolation="nearest", **options)
    ax.set(xlabel="column", ylabel="row")
    whole_ticks(ax.xaxis, ax.yaxis)
    return image
