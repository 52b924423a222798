name: panel-random-late-units
kind: panel
unit: firm
time: {field: year, format: year, step: 1y}
formula: inv ~ value + capital
effects: unit
estimator: random
