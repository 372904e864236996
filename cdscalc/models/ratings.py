"""A credit rating, and a file of them."""

from typing import Annotated

from cdscalc.conventions.ratings import rating_of
from cdscalc.errors import quoted
from cdscalc.models import fields
from cdscalc.models.lists import Source
from cdscalc.models.record import FileRules, Model, Record, declare
from cdscalc.models.units import Text, Unit
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import as_text


class RatingUnit(Unit):
    def read(self, cell: object, style: Style) -> str:
        if (rating := rating_of(as_text(cell))) is None:
            raise ValueError(f"{quoted(cell)} is on neither scale. Write it like BBB- or Baa3.")
        return rating


Rating = Annotated[str | None, RatingUnit()]


class NameRating(Record):
    file_rules = FileRules("ratings", required=("name", "rating"))

    name: Text = fields.NAME()
    rating: Rating = declare("On either agency's scale; IG or SG for an index.")


class WithRatings(Model):
    ratings: Source = declare("A file of name and rating, if the trades have no column rating.")
