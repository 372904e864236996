"""Complete the rule of each column that has been chosen for a field."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cdscalc.commands.map import details, signs
from cdscalc.commands.map.filters import has_a_qualifier, has_mixed_quotes
from cdscalc.commands.map.questions import Interview, Rule
from cdscalc.commands.map.sides import side_rule
from cdscalc.commands.map.specimens import Specimen
from cdscalc.models.fields import SIDES
from cdscalc.models.quantities import Quantity
from cdscalc.models.record import Declared
from cdscalc.reading.headers import Headers, split_header
from cdscalc.reading.layouts.stored import UNANSWERED
from cdscalc.spelling.numbers import BARE, HeaderUnit

_FIRST = ("side", "notional")  # since an amount may follow either


class Proposal(NamedTuple):
    """What a draft makes of one column."""

    rule: Rule
    evidence: str
    field: str = ""  # the one that is proposed, even while the rule holds a question mark


class Completer:
    """`free` are the columns that no field has taken. The rules of the `proposals` are added to."""

    def __init__(
        self,
        columns: Sequence[Specimen],
        proposals: Mapping[str, Proposal],
        free: Sequence[Specimen],
        remarks: Sequence[str],
        headers: Headers,
        interview: Interview,
    ) -> None:
        self.columns = {column.header: column for column in columns}
        self.proposals = proposals
        self.free = free
        self.remarks = remarks
        self.headers = headers
        self.interview = interview

    def complete(self, *, has_side: bool) -> None:
        """The columns of a wide file have their rules already."""
        fields = self.headers.by_name
        in_order = sorted(self.proposals, key=lambda h: self.proposals[h].field not in _FIRST)
        for header in in_order:
            rule, _, name = self.proposals[header]
            if name in fields and "tenor" not in rule:
                rule.update(self._rule(fields[name], self.columns[header], has_side=has_side))

    def _rule(self, field: Declared, column: Specimen, *, has_side: bool) -> Rule:
        interview = self.interview
        if field.name == "side":
            return side_rule(column, interview)
        if not isinstance(field.unit, Quantity):
            rule = details.codes_rule(field, column, interview)
            rule |= details.format_rule(field, column, interview)
            rule |= details.tenor_rule(field, column, interview)
            return rule if "values" in rule else rule | details.blank_rule(field, column, interview)
        match = self.headers.find(column.written)
        stated = match.unit if match else split_header(column.written).unit
        rule = self._unit_rule(field.name, field.unit, column, stated)
        if field.name == "notional":
            rule = rule or details.scale_rule(column, self.remarks, interview)
            rule |= signs.notional_sign_rule(column, interview, has_side=has_side)
        elif field.is_amount and not rule:
            rule = self._scale_beside_the_notional(column)
        rule |= signs.amount_sign_rule(field, column, self.free, self._sides(), interview)
        return rule | details.blank_rule(field, column, interview)

    def _unit_rule(self, name: str, unit: Quantity, column: Specimen, stated: HeaderUnit) -> Rule:
        """A quote is always asked about, if another column speaks of its kind or its unit."""
        columns, interview = self.columns.values(), self.interview
        is_a_quote = not unit.money and bool(re.search("spread|upfront|price|rate", name))
        if is_a_quote and stated.unit == BARE and has_mixed_quotes(columns):
            return details.ask_unit_of_mixed_quotes(unit, column, interview)
        rule = details.unit_rule(unit, [column], stated, interview)
        if is_a_quote and not rule and has_a_qualifier(columns):
            return details.ask_unit(unit, [column], interview)
        return rule

    def _scale_beside_the_notional(self, column: Specimen) -> Rule:
        for header, proposal in self.proposals.items():
            scale = proposal.rule.get("scale", 1)
            if proposal.field == "notional" and scale != UNANSWERED:
                return details.amount_scale_rule(
                    column, self.columns[header], scale, self.interview
                )
        if self.interview.doubts(column.header):
            return details.scale_rule(column, self.remarks, self.interview)
        return {}

    def _sides(self) -> dict[str, dict[str, str]]:
        """What each code means in the column of sides, by its header, if that is settled."""
        sides = {}
        for header, proposal in self.proposals.items():
            if proposal.rule["field"] == "side":
                meanings = proposal.rule.get("values") or details.meanings_of(
                    SIDES, self.columns[header]
                )
                if isinstance(meanings, dict) and UNANSWERED not in meanings.values():
                    sides[header] = meanings
        return sides
