"""Text cut to fit a width."""

from rich.cells import cell_len, set_cell_size


def shorten(text: str, width: int) -> str:
    """The text with its middle cut out, since names often differ only at the end."""
    if cell_len(text) <= width:
        return text
    room = width - 1  # beside the ellipsis
    # Only in ASCII is each character sure to be one cell wide.
    tail = text[len(text) - room // 2 :] if text.isascii() else ""
    head = set_cell_size(text, max(room - len(tail), 0))
    return f"{head}…{tail}"
