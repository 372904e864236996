"""clause: a spread with restructuring as one without, and back."""

from typing import Annotated

from cdscalc.commands.command import Command, Panel
from cdscalc.models import fields
from cdscalc.models.options import Discounting, KeepGoing, Options
from cdscalc.models.quantities import NUMBER, Recovery, Share, Spread
from cdscalc.models.record import FileRules, Record, declare
from cdscalc.models.units import Choice, Maturity, Text


class ClauseFields(fields.Setting):
    spread: Spread = fields.SPREAD()
    recovery: Recovery = fields.RECOVERY(help="On credit events other than restructuring.")
    restructuring_recovery: Share = declare("On a restructuring: 55%, 0.55 or 55.")
    restructuring_ratio: Annotated[float | None, NUMBER.between(0, 1000)] = declare(
        "Restructurings per other credit event, such as 0.25."
    )
    maturity: Maturity = fields.MATURITY()
    id: Text = fields.ID()
    clause: fields.Clause = fields.CLAUSE(help="Of the spread as it is quoted.")


class ClauseQuote(ClauseFields, Record):
    file_rules = FileRules(
        "quotes",
        required=("spread", "restructuring_recovery", "restructuring_ratio"),
        from_index=("currency", "contract", "recovery", "maturity"),
    )


class ClauseOptions(ClauseFields, Discounting, KeepGoing, Options):
    to: Annotated[str, Choice({"xr": "", "r": ""})] = declare(
        "xr takes restructuring out, and r puts it in.", "xr"
    )
    method: Annotated[str, Choice({"loss-share": "", "merrill": "merrill lynch"})] = declare(
        "The one that gives converted_spread_bp.", "loss-share"
    )


clause = Command(
    "clause",
    ClauseOptions,
    ClauseQuote,
    panel=Panel.STRATEGIES,
    turn=2,
    summary="Convert a spread with restructuring to one without, or back.",
    details="Give a FILE of spreads, or one as options. Both methods are always shown.",
    first="spread recovery restructuring_recovery restructuring_ratio to",
    examples=("--spread 150 --recovery 30 --restructuring-recovery 55 --restructuring-ratio 0.25",),
)
