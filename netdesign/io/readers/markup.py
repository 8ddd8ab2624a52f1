"""XML as a small tree with line numbers. Entities and deep nesting are refused."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from netdesign.io.readers.fault import MAX_DEPTH, Fault, number


@dataclass(slots=True)
class Element:
    tag: str  # without its namespace prefix
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def each(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def below(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.below(tag)

    def child(self, tag: str) -> "Element":
        if found := self.each(tag):
            return found[0]
        raise Fault(f"<{self.tag}> has no <{tag}>", self.line)

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise Fault(f"<{self.tag}> has no {name}", self.line)
        return self.attributes[name].strip()


def typed(kind: str, text: str, name: str, line: int) -> bool | int | float | str:
    """A value of one of the types that GraphML and GEXF declare."""
    if kind == "boolean":
        return text.lower() in ("true", "1")
    if kind not in ("byte", "short", "int", "long", "integer", "float", "double", "bigdecimal"):
        return text
    if re.fullmatch("[+-]?(nan|inf|infinity)", text.lower()):
        return float(text)
    return number(text, name, line)


def parse_xml(text: str) -> Element:
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate("utf-8")  # already decoded, whatever the file declares
    parser.buffer_text = True
    open_elements = [Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
        if len(open_elements) > MAX_DEPTH:
            raise Fault(f"the XML is nested deeper than the limit of {MAX_DEPTH}", element.line)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def refuse(*_: object) -> None:
        raise Fault("XML entities and DTD defaults are refused", parser.CurrentLineNumber + skipped)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda piece: open_elements[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(body.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise Fault(f"the XML is broken or cut off: {cause}", error.lineno + skipped) from None
    return open_elements[0].children[0]
