name: panel-tests-unbalanced
kind: panel
unit: firm
time: {field: year, format: year, step: 1y}
formula: log(emp) ~ log(wage) + log(capital)
effects: unit
estimator: fixed
