"""The types of output fields. Each takes a column, or one value that stands for every row."""

from typing import Annotated, TypeAlias

import numpy as np

from cdscalc import output_fields as unit
from cdscalc.arrays import Array, Bools, Floats, Ints, Labels

_Numbers: TypeAlias = Floats | float | np.floating
_Integers: TypeAlias = Ints | int | np.integer

# In the row's currency. Money has totals; an Amount, such as a percentile, does not add up.
Money = Annotated[_Numbers, unit.MONEY]
Amount = Annotated[_Numbers, unit.AMOUNT]
FaceAmount = Annotated[_Numbers, unit.FACE_AMOUNT]

# The names of these end in _bp or _pct. A round one, like a coupon, is shown without its zeros.
BasisPoints = Annotated[_Numbers, unit.BASIS_POINTS]
RoundBasisPoints = Annotated[_Numbers, unit.ROUND_BASIS_POINTS]
Percent = Annotated[_Numbers, unit.PERCENT]
RoundPercent = Annotated[_Numbers, unit.ROUND_PERCENT]
Price = Annotated[_Numbers, unit.PRICE]

# These are 0.4 in the data, and 40.00% on the screen.
Fraction = Annotated[_Numbers, unit.FRACTION]
HazardRate = Annotated[_Numbers, unit.HAZARD_RATE]

Years = Annotated[_Numbers, unit.YEARS]
Number = Annotated[_Numbers, unit.NUMBER]
DiscountFactor = Annotated[_Numbers, unit.DISCOUNT_FACTOR]
IndexFactor = Annotated[_Numbers, unit.INDEX_FACTOR]
TinyNumber = Annotated[_Numbers, unit.TINY_NUMBER]
WholeNumber = Annotated[_Numbers, unit.WHOLE_NUMBER]  # one that some rows lack
Count = Annotated[_Integers, unit.COUNT]  # 131,072
Integer = Annotated[_Integers, unit.INTEGER]  # a line, a rank or some days

Date = Annotated[Array | int | np.integer, unit.DATE]  # day numbers, or NumPy's dates
Text = Annotated[Array | Labels | str, unit.TEXT]
YesOrNo = Annotated[Bools | bool | np.bool_, unit.YES_OR_NO]
