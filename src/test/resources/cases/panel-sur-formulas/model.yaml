name: panel-sur-formulas
kind: panel
unit: firm
time: {field: year, format: year, step: 1y}
formula: inv ~ value + capital
effects: unit
estimator: sur
formulas:
  GM: inv ~ value
  IBM: inv ~ log(value) + capital
  USS: inv ~ capital
