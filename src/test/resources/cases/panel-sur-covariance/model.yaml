name: panel-sur-covariance
kind: panel
unit: firm
time: {field: year, format: year, step: 1y}
formula: inv ~ value + capital
effects: unit
estimator: sur
