name: gstar-regressors
kind: gstar
site: site
value: flow
time: {field: day, format: index, step: 1}
order: [1]
weights: {sites: sites.csv, scheme: inverse-distance}
regressors: [temperature, log(price)]
outliers: use
after-change: keep
coefficients:
  default: {dynamics: constant}
forecast: {horizon: 2}
