# Simulated. Orders are counts, and the visits are their exposure.
name: orders
series: shop
time: {field: day, step: 1d}
formula: orders ~ log(price) + offset(log(visits))
family: negative-binomial
