# EIOPA's risk-free term structures. It needs --column COUNTRY=rate, --set curve=NAME and
# --set date=DATE. For the curve with the volatility adjustment, add --sheet RFR_spot_with_VA.
kind = curve_published
member = Term_Structures
sheet = RFR_spot_no_VA
header-row = Euro
column = #1=years
ignore-other-columns = true
# Rows of codes and parameters stand above the rates.
where = years>0
set = source=eiopa
set = id={curve}-{date}
