# A steep cut held by soil nails of uncertain bond, with a road behind it. How long do the nails have to be?
# The site is invented. docs/reinforcement.md has the mechanics.
name: nailed-cut

ground: [[-15, 0], [0, 0], [3, 8], [35, 8]]
base: -4
fluctuation: {horizontal: 20, vertical: 2}

layers:
  - name: till
    unit_weight: 19
    cohesion: {mean: 6, cov: 0.3}
    friction_angle: {mean: 32, cov: 0.1}
surcharges:
  - {pressure: {mean: 15, cov: 0.1}, offset: 2, width: 7}

reinforcement:
  - kind: nail
    head: [0.375, 1] # the lowest, on the face
    count: 5
    step: [0.5625, 1.5] # from each head to the next, up the face
    length: 7
    dip: 15
    spacing: 1.5 # along the cut
    tensile: 150 # kN for each nail
    head_capacity: 90
    bond: {mean: 25, cov: 0.3} # kN for each metre; one uncertain value for all five

targets: [1e-4]

sweep:
  reinforcement.0.length: [5, 6, 7]
