# The yearly flow of the Nile at Aswan: a level that wanders, seen through noise.
name: nile
time: {field: year, format: year, step: 1y}
formula: flow ~ 1
forecast: {horizon: 5}
