"""docs/outputs.md: every table and field that each command gives."""

from collections import defaultdict

from cdscalc.cli.schema import declared_tables
from cdscalc.commands import every_command
from cdscalc.models.results.shared import Assumption, Rejection

HEAD = """\
# Output fields

The tables and fields of each command. `python -m tests.generate` makes this page from their \
declarations, as
`cdscalc schema COMMAND` makes a JSON Schema. A table or a field in italics is there only when the \
input or the options
call for it. Money is in the row's currency, and a probability of 0.4 is shown on the screen as \
40%. A field that is only
named means what it last did above, under the same command or else among the common fields.
"""
TABLE_HEAD = ["| Field | Unit | Meaning |", "|---|---|---|"]
IN_ANY_COMMAND = {"assumptions": Assumption, "rejected": Rejection}


def marked(name, is_optional):
    return f"*`{name}`*" if is_optional else f"`{name}`"


def row_of(field, name):
    return f"| {name} | {field.unit.name} | {field.meaning} |"


def key_of(field):
    return field.name, field.unit.name, field.meaning


def table_lines(title, result, described):
    """A field that is `described` already is only named."""
    rows, named = [], []
    for field in result.fields().values():
        name = marked(field.name, field.optional)
        if described.get(field.name) == key_of(field):
            named.append(name)
        else:
            rows.append(row_of(field, name))
        described[field.name] = key_of(field)
    further = [", ".join(named)] if named else []
    further += result.other_columns()
    sentences = [f"**{title}**: {' '.join(result.__doc__.split())}"]
    if further:
        sentences.append(f"It has {'; '.join(further)}{'; and these' if rows else ''}.")
    return ["", " ".join(sentences), *(["", *TABLE_HEAD, *rows] if rows else [])]


def own_tables(command):
    tables = declared_tables(command).items()
    return [(name, table) for name, table in tables if name not in IN_ANY_COMMAND]


def common_fields():
    """Those that mean the same in several commands."""
    fields, commands = {}, defaultdict(set)
    for command in every_command():
        for _, table in own_tables(command):
            for field in (f for result in table.results for f in result.fields().values()):
                fields[key_of(field)] = field
                commands[key_of(field)].add(command.name)
    # One name has one common meaning. A command that means something else by it says so.
    common = {}
    for key in sorted(fields, key=lambda key: (key[0], -len(commands[key]))):
        if len(commands[key]) > 1:
            common.setdefault(key[0], fields[key])
    return list(common.values())


def text():
    common = common_fields()
    lines = [HEAD, "## Common fields", "", *TABLE_HEAD]
    lines += [row_of(field, f"`{field.name}`") for field in common]
    lines += ["", "## Any command"]
    for name, result in IN_ANY_COMMAND.items():
        lines += table_lines(marked(name, name == "rejected"), result, {})
    for command in every_command():
        lines += ["", f"## {command.name}"]
        described = {field.name: key_of(field) for field in common}
        for name, table in own_tables(command):
            for result in table.results:
                lines += table_lines(marked(name, table.optional), result, described)
    return "\n".join(lines) + "\n"
