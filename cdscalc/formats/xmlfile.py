"""XML as a plain tree with line numbers. Entities are refused, never expanded."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from cdscalc.errors import refuse
from cdscalc.formats.files import File, reading
from cdscalc.formats.sheet import MOST_NESTING

MOST_XML_BYTES = 200 << 20


class Node:
    """An element, without its namespace. A missing one is false and has no text."""

    __slots__ = ("attributes", "children", "line", "tag", "text")

    def __init__(
        self, tag: str = "", attributes: dict[str, str] | None = None, line: int = 0
    ) -> None:
        self.tag = tag
        self.attributes = attributes or {}
        self.line = line
        self.text = ""
        self.children: list[Node] = []

    def __bool__(self) -> bool:
        return bool(self.tag)

    def __truediv__(self, tag: str) -> Node:
        """The first child of that name, so that a path reads `trade / "tradeHeader"`."""
        for child in self.children:
            if child.tag == tag:
                return child
        return Node()

    def all(self, tag: str) -> Iterator[Node]:
        """The elements of one name, at any depth."""
        for child in self.children:
            if child.tag == tag:
                yield child
            elif child.children:
                yield from child.all(tag)

    def first(self, tag: str) -> Node:
        """At any depth."""
        return next(self.all(tag), Node())


class _Builder:
    """The parser calls these methods. `open` holds the elements that have not yet closed."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.document = Node("document")
        self.open = [self.document]
        self.parser = DefusedXMLParser(target=self)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        line = self.parser.parser.CurrentLineNumber
        if len(self.open) > MOST_NESTING:
            raise refuse(f"is nested more than {MOST_NESTING} deep, the limit.", self.name, line)
        _namespace, _, local_name = tag.rpartition("}")
        node = Node(local_name, attributes, line)
        self.open[-1].children.append(node)
        self.open.append(node)

    def data(self, text: str) -> None:
        if self.open[-1].text or not text.isspace():
            self.open[-1].text += text

    def end(self, tag: str) -> None:
        node = self.open.pop()
        node.text = node.text.strip()

    def close(self) -> None:
        pass


def _check_size(file: File) -> None:
    size = 0
    for chunk in file.chunks():
        size += len(chunk)
        if size > MOST_XML_BYTES:
            message = f"is over {MOST_XML_BYTES >> 20} MB, the limit for XML. Split it."
            raise refuse(message, file.name)


def read_xml(file: File) -> Node:
    """The document, whose only child is the root element."""
    _check_size(file)
    builder = _Builder(file.name)
    with reading(file.name):
        try:
            for count, chunk in enumerate(file.chunks()):
                # The parser would refuse a blank line before the declaration.
                builder.parser.feed(chunk if count else chunk.lstrip())
            builder.parser.close()
        except DefusedXmlException:
            message = "declares XML entities, which are never expanded. Remove its DOCTYPE."
            raise refuse(message, file.name) from None
        except ParseError as error:
            cause, _, _place = str(error).partition(":")
            line, _column = error.position
            raise refuse(f"is not valid XML: {cause}.", file.name, line) from None
    return builder.document
