# How the scales of fluctuation and the autocorrelation model move the optimum: section 5.3 of Xiao et al. (2017).
# 162 scenarios of 17 designs, each optimum verified. The slope is that of embankment-on-clay, under 10 kPa.
name: fluctuation-sweep

slope: {height: 5, angle: 26.565}
base: -5
fluctuation: {horizontal: 20, vertical: 2, model: exponential}

layers:
  - name: fill
    unit_weight: 19
    cohesion: {mean: 5, cov: 0.3}
    friction_coefficient: {mean: 0.577, cov: 0.2}
    cross_correlation: -0.5
  - name: clay
    top: 0
    unit_weight: 19
    cohesion: {mean: 30, cov: 0.3}
surcharges:
  - pressure: {mean: 10, cov: 0.1}

designs:
  angle: {from: 10, to: 26, step: 1}
targets: [1e-3]

analysis:
  method: ordinary
  verify: optimum # the designs that decide nothing keep their PNET estimates

sweep:
  fluctuation.model: [exponential, squared_exponential]
  fluctuation.horizontal: {from: 10, to: 50, step: 5}
  fluctuation.vertical: {from: 2, to: 10, step: 1}
