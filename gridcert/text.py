"""Users' text, made safe to print: a space stands for each character that is not printable."""


def printable_line(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)


def printable(text: str) -> str:
    """Keeps the line breaks."""
    return "\n".join(map(printable_line, text.split("\n")))
