# What ten American firms invested each year: one relationship for all, and a level for each.
name: grunfeld
kind: panel
unit: firm
time: {field: year, format: year, step: 1y}
formula: inv ~ value + capital
effects: unit
emit-effects: true
