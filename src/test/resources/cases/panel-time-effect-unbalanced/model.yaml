name: panel-time-effect-unbalanced
kind: panel
unit: firm
time: {field: year, format: year, step: 1y}
formula: log(emp) ~ log(wage) + log(capital)
effects: both
estimator: fixed
