# A fill on soft clay with a load on its crest: example I of Xiao, Li, Cao & Tang (2017).
# The section is reconstructed: its layer boundary, base and unit weight were fitted to the paper's results.
# Units are m, kPa, kN/m3 and degrees, and y points up. docs/study-file.md lists every key.
name: embankment-on-clay # results go to results/<name>/

slope: {height: 5, angle: 26.565} # the existing ground: toe at (0, 0), rising to the right
base: -5 # elevation of the firm base

# Scales of fluctuation. Leave one out, and the soil does not vary in that direction.
fluctuation: {horizontal: 20, vertical: 2, model: exponential}

layers: # from top to bottom
  - name: fill
    unit_weight: 19 # a plain number is fixed
    cohesion: {mean: 5, cov: 0.3} # lognormal, unless you add distribution: normal
    friction_coefficient: {mean: 0.577, cov: 0.2} # tan(phi); or give friction_angle
    cross_correlation: -0.5 # between cohesion and friction
  - name: clay
    top: 0 # an elevation, or points as in [[0, 0], [20, 1]]
    unit_weight: 19
    cohesion: {mean: 30, cov: 0.3}

surcharges:
  - pressure: {mean: 20, cov: 0.1} # on the crest of each design

designs: # a number, a list or a range, for angle and for height
  angle: {from: 14, to: 26, step: 1}
targets: [1e-3, 1e-4] # failure probabilities; or {beta: 3.8}

analysis:
  method: ordinary # as in the paper; the default is bishop

sweep: # each value is a scenario; remove this to run the study once
  surcharges.0.pressure.mean: [10, 20, 30]
