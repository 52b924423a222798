name: stored
series: m
formula: y ~ x + since(100)
noise: 1
coefficients: {default: {variance: 0.001}}
