name: fit-joint-ar
formula: y ~ 0 + a + b
joint:
  - {terms: [a, b], ar: auto}
