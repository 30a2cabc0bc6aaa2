"""Text cut to fit a width."""

from rich.cells import cell_len, set_cell_size


def shorten(text: str, width: int) -> str:
    """The text with its middle cut out, since names often differ only at the end."""
    if cell_len(text) <= width:
        return text
    tail = text[len(text) - (width - 1) // 2 :] if text.isascii() else ""
    return f"{set_cell_size(text, max(width - 1 - len(tail), 0))}…{tail}"
