name: stored
series: s
formula: y ~ x
coefficients: {default: {variance: 0.01}}
