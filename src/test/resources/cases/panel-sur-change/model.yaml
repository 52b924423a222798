name: panel-sur-change
kind: panel
unit: plant
time: {field: year, format: year, step: 1y}
formula: y ~ x + z
effects: unit
estimator: sur
