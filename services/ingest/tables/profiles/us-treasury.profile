# The US Treasury's daily par yield curves, nominal or real. It needs --set curve=NAME.
kind = curve_published
date-order = mdy-if-unclear
# The archive's years have two digits.
first-year = 1960
ignore-other-columns = true
blank = N/A
skip-empty-rows = true
per-cent = rate
set = quoted_as=PAR_YIELD
set = coupons_per_year=2
set = source=us-treasury
set = id={curve}-{date}
