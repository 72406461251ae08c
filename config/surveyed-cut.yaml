# A surveyed hillside with a bench, groundwater and a weak seam, by Spencer's method on non-circular surfaces.
# The site is invented. Units are m, kPa, kN/m3 and degrees; y is elevation.
name: surveyed-cut

# Chainage and level, in either direction. Any line can also be a CSV or xlsx file, as in ground: profile.csv.
ground: [[100, 62.4], [122, 62], [130, 57], [133, 57], [141, 52], [160, 51.8]]
base: [[100, 46], [160, 44]]
water_table: [[100, 57], [128, 54.5], [141, 51.5], [160, 51.3]]

fluctuation: {horizontal: 30, vertical: 2.5}

layers:
  - name: till
    unit_weight: 20
    cohesion: {mean: 9, cov: 0.3}
    friction_angle: {mean: 31, cov: 0.08}
    cross_correlation: -0.4
  - name: seam
    top: [[100, 53.2], [160, 49.6]]
    unit_weight: 18.5
    cohesion: {mean: 2, cov: 0.3}
    friction_angle: {mean: 15, cov: 0.2}
  - name: dense-till
    top: [[100, 52.4], [160, 48.8]]
    unit_weight: 21
    cohesion: 20
    friction_angle: 35

surcharges:
  - {pressure: {mean: 15, cov: 0.2}, offset: 2, width: 8} # a road behind the crest of each design
tension_crack: {depth: 1, water_depth: 1}

designs: # cut back from the toe, which is found at x = 141
  angle: {from: 18, to: 24, step: 2}
targets: [1e-3]

surfaces: {shape: noncircular, count: 3000}
analysis: {method: spencer}
sensitivity: true
