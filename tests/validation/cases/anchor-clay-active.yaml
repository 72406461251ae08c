# A level anchor in clay (Duncan & Wright 2005, Fig. 6.34).
ground: [[4.572, 3.048], [7.62, 9.144], [17.3736, 9.144]]
base: 3.048
layers:
- {name: clay, unit_weight: 15.39457, cohesion: 16.75809, friction_angle: 0}
surfaces: {given: [{circle: {x: 4.70794, y: 11.4678, radius: 8.41065}}]}
reinforcement:
- {kind: anchor, head: [6.096, 6.096], length: 11.2776, dip: 0, spacing: 1, tensile: 131.35, force: active}
