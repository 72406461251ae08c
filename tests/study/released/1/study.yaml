# Study hash 78835a60875a40c8, run with:
#   python 3.11.7
#   slope-rbd 0.1.0
#   numpy 2.4.6
#   scipy 1.17.1
#   pandas 3.1.2
#   pyarrow 26.0.1
#   matplotlib 3.11.2
#   pydantic 2.14.4
#   snakemake 9.27.2
format: 1
name: cutting
ground:
- [0.0, 48.3]
- [20.0, 48.0]
- [25.0, 44.2]
- [27.0, 44.0]
- [32.0, 40.0]
- [50.0, 39.8]
base: 35.0
fluctuation: {horizontal: 30.0, vertical: 2.0, model: exponential}
layers:
- name: till
  unit_weight: {mean: 20.0, distribution: lognormal}
  cohesion: {mean: 5.0, cov: 0.3, distribution: lognormal}
  friction_angle: {mean: 24.0, cov: 0.12, distribution: lognormal}
  cross_correlation: 0.0
  ru: {mean: 0.0, distribution: lognormal}
  cohesion_gradient: {mean: 0.0, distribution: lognormal}
water_table:
- [0.0, 44.0]
- [32.0, 39.6]
- [50.0, 39.4]
water_unit_weight: 9.81
surcharges:
- pressure: {mean: 10.0, distribution: lognormal}
  offset: 1.0
  width: 6.0
seismic_kh: {mean: 0.0, distribution: lognormal}
model_factor: {mean: 1.0, distribution: lognormal}
designs:
  angle: [22.0, 24.0, 26.0, 28.0, 30.0]
targets: [0.001]
surfaces: {shape: circular, beta_search: form, count: 6000, slices: 24}
analysis:
  method: bishop
  interslice: half_sine
  pnet: {threshold: 0.95, max_surfaces: 25}
  monte_carlo_index: false
  li_lumb: false
  verify: optimum
  simulation: {method: importance, cov: 0.05}
  seed: 0
sweep:
  fluctuation.vertical: [2, 6]
