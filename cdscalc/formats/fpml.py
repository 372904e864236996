"""FpML confirmations of single-name and index credit default swaps, as a table of trades."""

from __future__ import annotations

import re
from typing import NamedTuple

from cdscalc.arrays import Labels
from cdscalc.conventions.contracts import matrix_contract
from cdscalc.errors import Problem, listed, quoted, refuse
from cdscalc.formats.files import File
from cdscalc.formats.fpml_terms import (
    has_other_adjustments,
    party_name,
    sides_of,
    trade_record,
    unsupported_terms,
)
from cdscalc.formats.sheet import Sheet, Wanted, from_records
from cdscalc.formats.xmlfile import Node, read_xml
from cdscalc.spelling.text import name_key

_EVENTS = ("termination", "novation", "increase")


class _Confirmation(NamedTuple):
    """What is kept of a trade, so that only one file's tree is held at a time."""

    file: str
    line: int
    record: dict[str, object]
    fault: str  # why it cannot be valued, if it cannot
    matrix_term: str  # its transaction type, such as StandardNorthAmericanCorporate
    has_other_adjustments: bool


def read_confirmations(name: str, files: list[File], wanted: Wanted) -> Sheet:
    trades = [trade for file in files for trade in _confirmations(file, wanted)]
    sheet = from_records(name, [trade.record for trade in trades], [trade.line for trade in trades])
    sheet.files = Labels.of(trade.file for trade in trades)
    sheet.faults = {(trade.file, trade.line): trade.fault for trade in trades if trade.fault}
    sheet.notes = _recovery_notes(trades) + _adjustment_notes(trades)
    sheet.took.add("party")
    return sheet


def _confirmations(file: File, wanted: Wanted) -> list[_Confirmation]:
    document = read_xml(file)
    trades = _trades(file.name, document, wanted)
    parties = {node.attributes.get("id", ""): node for node in document.all("party")}
    holder = _holder(file.name, parties, wanted.party)
    confirmations = []
    for trade in trades:
        matrix = trade.first("matrixTerm").text
        confirmation = _Confirmation(
            file.name,
            trade.line,
            record=trade_record(trade, matrix, holder, parties),
            fault=_fault(trade, holder, parties, wanted),
            matrix_term=matrix,
            has_other_adjustments=has_other_adjustments(trade),
        )
        confirmations.append(confirmation)
    return confirmations


def _trades(name: str, document: Node, wanted: Wanted) -> list[Node]:
    """A document that is anything but confirmations of trades as they stand is refused."""
    if document.first("interestRateCurve"):
        raise refuse("is an ISDA rate file. Pass it with --rates.", name)
    if wanted.kind != "trades":
        raise refuse(f"is XML, but {wanted.kind} come as CSV, xlsx or JSON.", name)
    for tag in _EVENTS:
        if event := document.first(tag):
            message = f"holds a {tag}, which cdscalc cannot apply. Give the trade as it now is."
            raise refuse(message, name, event.line)
    for root in document.children:
        if re.search("Retracted|Cancelled", root.tag):
            message = f"is a {root.tag}, which withdraws its trade. Remove the file."
            raise refuse(message, name, root.line)
    trades = list(document.all("trade"))
    if not trades:
        raise refuse("is XML, but not an FpML confirmation: it has no trade element.", name)
    return trades


def _holder(name: str, parties: dict[str, Node], given: str | None) -> str | None:
    """The id of the party that --party names, or None if it is not in the document."""
    if given is None:
        names = listed(quoted(party_name(party)) for party in parties.values())
        message = f"a confirmation has two sides. Say which is yours: {names}."
        raise refuse(message, name, column="--party")
    for id_, party in parties.items():
        texts = [node.text for node in party.children if node.tag in ("partyId", "partyName")]
        if name_key(str(given)) in map(name_key, texts):
            return id_
    return given if given in parties else None


def _fault(trade: Node, holder: str | None, parties: dict[str, Node], wanted: Wanted) -> str:
    if terms := list(unsupported_terms(trade)):
        return f"has {listed(terms, 'and')}, which cdscalc cannot value."
    sides = sides_of(trade)
    if holder not in sides:
        others = listed([party_name(parties.get(side, Node())) for side in sides], "and")
        return f"is between {others}, not {quoted(wanted.party)}. Check --party."
    return ""


def _recovery_notes(trades: list[_Confirmation]) -> list[Problem]:
    return [
        Problem(
            f"the recovery that goes with {trade.matrix_term} is not known. Check it, or give one.",
            trade.file,
            trade.line,
            rule="assumed-value",
        )
        for trade in trades
        if trade.matrix_term and not matrix_contract(trade.matrix_term)
    ]


def _adjustment_notes(trades: list[_Confirmation]) -> list[Problem]:
    """One note serves for all the trades."""
    adjusted = [trade for trade in trades if trade.has_other_adjustments and not trade.fault]
    if not adjusted:
        return []
    first, *others = adjusted
    message = (
        "states its own business day rules. They are not applied: coupons move to the"
        " following business day of --calendar, and the maturity does not move."
    )
    if others:
        message += f" So do {len(others):,} more trades."
    return [Problem(message, first.file, first.line, rule="assumed-value")]
