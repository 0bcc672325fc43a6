# The Bank of England's spot curves, daily or monthly. It needs --set curve=NAME.
kind = curve_published
member = Nominal
sheet = 4. spot curve|4. nominal spot curve|4. real spot curve
header-row = years:
column = years:=date
terms = years
blank = #N/A
# A holiday has a date and no rates.
skip-empty-rows = true
per-cent = rate
set = quoted_as=CONTINUOUS_SPOT
set = source=bank-of-england
set = id={curve}-{date}
