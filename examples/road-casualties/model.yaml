# People killed or seriously injured in cars in Great Britain each month, by where they sat.
name: road-casualties
series: seat
time: {field: month, step: 1mo}
formula: log(casualties) ~ fourier(12, 2)
noise: 0.006
coefficients:
  default: {dynamics: constant}
  intercept: {dynamics: random-walk, variance: 0.0005}
forecast: {horizon: 3}
