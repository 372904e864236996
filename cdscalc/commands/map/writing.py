"""Put a layout into cdscalc.toml, and keep the rest of that file as it is."""

from __future__ import annotations

import codecs
import textwrap
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Comment, Item, Table, Whitespace

from cdscalc.commands.config import read_toml
from cdscalc.commands.map.describing import CHECK_THE_IGNORED
from cdscalc.commands.map.questions import Answer, Keys, Question
from cdscalc.errors import listed, quoted, refuse
from cdscalc.output.escaping import printable
from cdscalc.output.saving import replacing

_WIDTH = 98
_SECTIONS = ("columns", "patterns", "constants")  # which get a table of their own


def saved_layouts(path: str) -> Mapping[str, Any]:
    layouts = read_toml(path).get("layouts", {}) if Path(path).exists() else {}
    return layouts if isinstance(layouts, dict) else {}


def save_layout(
    path: str, name: str, table: Mapping[str, Any], questions: Sequence[Question]
) -> None:
    """The file is replaced only once the new text is known to say all that the old one did."""
    expected = read_toml(path) if Path(path).exists() else {}
    old = Path(path).read_bytes() if Path(path).exists() else b""
    text = _with_layout(old.decode("utf-8-sig").replace("\r\n", "\n"), name, table, questions)
    expected["layouts"] = {**saved_layouts(path), name: table}
    if _parsed(text) != expected:
        cure = "Write its layouts as tables, like [layouts.broker]."
        raise refuse(f"cannot take a layout without other changes, and is left alone. {cure}", path)
    with replacing(path) as stream:
        stream.write(codecs.BOM_UTF8 if old.startswith(codecs.BOM_UTF8) else b"")
        stream.write(text.replace("\n", "\r\n" if b"\r\n" in old else "\n").encode())


def _parsed(text: str) -> object:
    try:
        return tomllib.loads(text)
    except ValueError:
        return None


def _with_layout(
    text: str, name: str, table: Mapping[str, Any], questions: Sequence[Question]
) -> str:
    layout = _as_table(table, questions)
    document = tomlkit.parse(text)
    # The tables of the layouts need not follow one another, nor need those of one layout.
    parts = [item for key, item in document.body if key and key.key == "layouts"]
    holders = [part for part in parts if isinstance(part, Table) and name in part]
    for holder in holders:
        closing = _closing_comments(holder[name])
        if holder is holders[0]:
            _last_table(layout).value.body.extend(closing)
            holder[name] = layout
        else:
            del holder[name]
            holder.value.body.extend(closing)
    if holders:
        return tomlkit.dumps(document)
    addition = tomlkit.table(is_super_table=True).add(name, layout)
    before = text.rstrip("\n") + "\n\n" if text.strip() else ""
    return before + tomlkit.dumps({"layouts": addition}).lstrip("\n")


def _last_table(table: Table) -> Table:
    last = table.value.body[-1][1] if table.value.body else None
    return _last_table(last) if isinstance(last, Table) else table


def _closing_comments(table: object) -> list[tuple[None, Item]]:
    """tomlkit counts the comments above the next table as the end of this one."""
    closing: list[tuple[None, Item]] = []
    for _, item in reversed(_last_table(table).value.body if isinstance(table, Table) else []):
        if not isinstance(item, Comment | Whitespace):
            break
        closing.insert(0, (None, item))
    return closing


def _as_table(layout: Mapping[str, Any], questions: Sequence[Question]) -> Table:
    table = tomlkit.table()
    for key, value in layout.items():
        if key == "ignore" and value and questions:
            _add_comment(table, _wrapped(CHECK_THE_IGNORED))
        if key not in _SECTIONS:
            _add(table, key, value, (q for q in questions if not q.headers and q.key == key))
    for section in _SECTIONS:
        if section in layout:
            table.add(section, _section(section, layout[section], questions))
    return table


def _section(section: str, entries: Mapping[str, Any], questions: Sequence[Question]) -> Table:
    """A question about several columns stands above each, since they may be far apart."""
    table = tomlkit.table()
    for key, value in entries.items():
        if section == "constants":
            _add(table, key, value, (q for q in questions if not q.headers and q.key == key))
        else:
            _add(table, key, value, (q for q in questions if key in q.headers))
    return table


def _add(table: Table, key: str, value: object, questions: Iterable[Question]) -> None:
    paragraphs = [paragraph for question in questions for paragraph in _comment(question)]
    # Advice that several questions share follows the last of them.
    for paragraph in reversed(dict.fromkeys(reversed(paragraphs))):
        _add_comment(table, paragraph)
    table.add(key, _inline(value))


def _add_comment(table: Table, paragraph: str) -> None:
    for line in paragraph.split("\n"):
        table.add(tomlkit.comment(line))


def _inline(value: object) -> Item:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(inner) for key, inner in value.items()})
        return table
    item: Item = tomlkit.item(value)
    if isinstance(item, tomlkit.items.Array) and len(item.as_string()) > _WIDTH - len("ignore = "):
        item.multiline(True)
    return item


def _comment(question: Question) -> list[str]:
    """Its paragraphs."""
    paragraphs = [_wrapped(question.text)]
    if question.follows:
        keys = "keep and drop" if question.key == "keep" else question.key
        outcome = "Its answer then stands." if keys == "field" else f"Otherwise just remove {keys}."
        proviso = (
            f'This arises only if you answer "{question.follows}" with'
            f" {listed(map(quoted, question.raised_by))}. {outcome}"
        )
        paragraphs.append(_wrapped(proviso, indent="  "))
    if question.in_toml:
        return [*paragraphs, _wrapped(question.in_toml, indent="  ")]
    return [*paragraphs, "\n".join(_as_pasted(one, question.key) for one in question.choices)]


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(printable(text), _WIDTH, initial_indent=indent, subsequent_indent=indent)


def _as_pasted(choice: Answer, key: str) -> str:
    key = tomlkit.key(key).as_string()
    if isinstance(choice.value, Keys):
        answer = f"{_inline(dict(choice.value)).as_string()[1:-1]} in place of {key}"
    else:
        answer = f"{key} = {_inline(choice.value).as_string()}"
    return printable(f"  {answer}  ({choice.label})")
