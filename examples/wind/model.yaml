# The daily mean wind at twelve Irish stations, each following its own and its neighbours' last day.
name: wind
kind: gstar
site: station
value: sqrt(knots)
time: {field: date, step: 1d}
order: [1]
weights: {sites: sites.csv, scheme: inverse-distance}
forecast: {horizon: 2}
