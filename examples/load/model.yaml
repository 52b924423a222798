# Simulated. A daily and a weekly cycle, with noise that lingers for some hours.
name: load
time: {field: hour, step: 1h}
formula: log(megawatts) ~ season(1d) + season(1w)
autocorrelation: auto
forecast: {horizon: 24}
output: {covariance: false}
