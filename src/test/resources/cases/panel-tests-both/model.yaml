name: panel-tests-both
kind: panel
unit: firm
time: {field: year, format: year, step: 1y}
formula: inv ~ value + capital
effects: both
estimator: fixed
