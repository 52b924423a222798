name: stored
kind: gstar
time: {field: t, format: index, step: 1}
weights: {edges: ../edges.csv}
order: [1, 0]
noise: 1
coefficients: {default: {variance: 1e-4}}
