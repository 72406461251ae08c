# A wall in sand with two anchors, from the GeoStudio examples.
ground: [[0, 15], [20, 15], [20, 5], [30, 5]]
base: 0
layers:
- {name: sand, unit_weight: 20, cohesion: 0, friction_angle: 30}
surfaces: {given: [{polyline: [[13.6, 15.0], [14.4, 13.677], [15.2, 12.3764], [16, 11.0973], [16.8, 9.839], [17.6, 8.6007], [18.4,
          7.3819], [19.2, 6.1819], [20, 5.0]]}]}
reinforcement:
- {kind: anchor, head: [20, 12], length: 8.078, dip: 21.8, spacing: 2, tensile: 1000, bond: 200.0, bonded_length: 3, force: active}
- {kind: anchor, head: [20, 8], length: 5.59, dip: 26.57, spacing: 2, tensile: 1000, bond: 200.0, bonded_length: 3, force: active}
