# The European Central Bank's euro reference rates: the history, one day, or the Data Portal's CSV.
# To load some currencies only, add --where "currency=USD|GBP".
kind = exchange_rate_published
across = currency=rate
column = TIME_PERIOD=date
column = OBS_VALUE=rate
# This also leaves out the currencies that the euro and others have replaced.
ignore-other-columns = true
blank = N/A
blank = NaN
skip-empty-rows = true
base-currency = EUR
set = source=ecb
set = id={currency}-{date}
