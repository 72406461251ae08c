# Talbingo Dam, ACADS problem 2(b) (Giam & Donald 1989).
ground: [[0, 0], [315.5, 162], [327.6, 162], [386.9, 130.6], [394.1, 130.6], [453.4, 97.9], [460.6, 97.9], [515, 65.3], [521.1,
    65.3], [577.9, 31.4], [585.1, 31.4], [648, 0]]
base: 0
layers:
- {name: rockfill, unit_weight: 20.4, cohesion: 0, friction_angle: 45}
- {name: core, polygon: [[319.5, 162], [321.6, 162], [328.8, 146.1], [331.3, 130.6], [307.1, 0], [200.7, 0], [311.9, 130.6]],
  unit_weight: 18.1, cohesion: 85, friction_angle: 23}
surfaces: {given: [{circle: {x: 100.3, y: 291, radius: 278.8}}]}
