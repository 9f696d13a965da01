"""LaTeX as MathML, which browsers set without a script or a download."""

from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_ELEMENTS = {"math", "mi", "mn", "mo", "mtext", "mspace", "mfrac", "mtable", "mtr", "mtd", "msub", "msup"}
_ELEMENTS |= {"msubsup", "munder", "mover", "munderover", "msqrt"}
_ATTRIBUTES = {"display", "fence", "form", "mathvariant", "stretchy", "width"}


def _written(element: Element) -> str:
    """The library's own writer leaves text unescaped."""
    tag = element.tag if element.tag in _ELEMENTS else "mrow"
    attributes = "".join(f' {key}="{escape(value)}"' for key, value in element.items() if key in _ATTRIBUTES)
    content = escape(unescape(element.text or "")) + "".join(map(_written, element))
    return f"<{tag}{attributes}>{content}</{tag}>"


def mathml(latex: str) -> str:
    return _written(convert_to_element(latex, display="block")).encode("ascii", "xmlcharrefreplace").decode()
