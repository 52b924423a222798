name: gstar-single-lags
kind: gstar
site: site
value: flow
time: {field: day, format: index, step: 1}
order: [1]
weights: {sites: sites.csv, scheme: inverse-distance}
outliers: use
after-change: keep
coefficients:
  default: {dynamics: constant}
