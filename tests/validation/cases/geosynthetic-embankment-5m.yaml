# An embankment on soft clay over one sheet (Borges & Cardoso 2002, case 2).
ground: [[-30, 0], [0, 0], [6.15, 5], [36.41, 5], [42.56, 0], [45, 0]]
base: -21
layers:
- {name: fill, unit_weight: 20, cohesion: 0, friction_angle: 35}
- {name: clay-1, top: 0, unit_weight: 17, cohesion: 33, friction_angle: 0}
- {name: clay-2, top: -1, unit_weight: 17, cohesion: 16, friction_angle: 0}
- {name: clay-3, top: -4.5, unit_weight: 17, cohesion: 16, friction_angle: 0, cohesion_gradient: 0.96}
- {name: clay-4, top: -7, unit_weight: 17, cohesion: 18.4, friction_angle: 0, cohesion_gradient: 1.314}
surfaces: {given: [{circle: {x: 3.4655, y: 5.6642, radius: 13.2761}}]}
reinforcement:
- {kind: geosynthetic, from: [1.23, 1], to: [41.33, 1], tensile: 200, interface_friction: 0.6669, force: active}
