# Arai & Tagyo (1985), example 1: one soil.
ground: [[0, 15], [18, 15], [48, 35], [66, 35]]
base: 0
layers:
- {name: soil, unit_weight: 18.82, cohesion: 41.65, friction_angle: 15}
