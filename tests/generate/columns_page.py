"""docs/fields.md: the columns of each command's FILE."""

from cdscalc.commands import every_command, find
from cdscalc.models.record import declared


def text():
    lines = [
        "# Columns",
        "",
        "The columns of each command's FILE. `python -m tests.generate` makes this"
        " page from the models. A column in bold is",
        "needed. One that an earlier table describes in the same words is only named.",
    ]
    seen, readers = set(), {}
    for command in (find("quote-convert"), *every_command()):
        if command.record:
            readers.setdefault(command.record, {})[f"`{command.name}`"] = None
    for record, names in readers.items():
        lines += ["", f"## {', '.join(names)}", "", "| Column | Meaning |", "|---|---|"]
        again = []
        for field in declared(record).values():
            name = (
                f"**`{field.name}`**"
                if field.name in record.file_rules.required
                else f"`{field.name}`"
            )
            meaning = field.help if field.name in record.file_rules.required else field.description
            if (field.name, meaning) in seen:
                again.append(name)
            else:
                lines.append(f"| {name} | {meaning} |")
            seen.add((field.name, meaning))
        lines += ["", f"Also {', '.join(again)}."] * bool(again)
    return "\n".join(lines) + "\n"
