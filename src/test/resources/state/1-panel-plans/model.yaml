name: stored
kind: panel
unit: u
time: {field: t, format: index, step: 1, grace: 1}
formula: y ~ x + lag(x, 1) + factor(f)
half-life: 10
emit-effects: true
forecast: {horizon: 3, plan-field: p}
