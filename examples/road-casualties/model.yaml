# People killed or seriously injured in cars in Great Britain each month, by where they sat.
name: road-casualties
series: seat
time: {field: month, step: 1mo}
formula: log(casualties) ~ fourier(12, 2)
forecast: {horizon: 12}
