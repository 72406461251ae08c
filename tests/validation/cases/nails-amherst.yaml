# The nailed test wall at Amherst (Sheahan & Ho 2003).
ground: [[-6, 0], [0, 0], [0, 6], [11, 6]]
base: -2
layers:
- {name: clay, unit_weight: 18.9, cohesion: 25, friction_angle: 0}
surfaces: {given: [{polyline: [[0, 0], [6.1056, 6]]}]}
line_loads:
- {x: 0.3, force: 14.6}
reinforcement:
- {kind: nail, head: [0, 5], length: 4.9, dip: 20, spacing: 1.5, tensile: 118, head_capacity: 86, bond: 15.0, force: passive}
- {kind: nail, head: [0, 3.5], length: 4.9, dip: 20, spacing: 1.5, tensile: 118, head_capacity: 86, bond: 15.0, force: passive}
