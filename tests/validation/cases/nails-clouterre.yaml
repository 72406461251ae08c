# The first nailed wall of Clouterre, on six planes (Sheahan & Ho 2003).
ground: [[0, 8], [12, 8], [12, 1], [20, 1]]
base: 0
layers:
- {name: sand, unit_weight: 20, cohesion: 3, friction_angle: 38}
surfaces: {given: [{polyline: [[5.0, 8], [12, 1]]}, {polyline: [[6.1263, 8], [12, 1]]}, {polyline: [[7.0985, 8], [12, 1]]}, {polyline: [
        [7.9585, 8], [12, 1]]}, {polyline: [[8.7358, 8], [12, 1]]}, {polyline: [[9.4522, 8], [12, 1]]}]}
line_loads:
- {x: 11.7, force: 13.2}
reinforcement:
- {kind: nail, head: [12, 7.5], length: 6, dip: 10, spacing: 1.15, tensile: 15, force: passive}
- {kind: nail, head: [12, 6.5], length: 8, dip: 10, spacing: 1.15, tensile: 15, force: passive}
- {kind: nail, head: [12, 5.5], length: 7.5, dip: 10, spacing: 1.15, tensile: 15, force: passive}
- {kind: nail, head: [12, 4.5], length: 8, dip: 10, spacing: 1.15, tensile: 15, force: passive}
- {kind: nail, head: [12, 3.5], length: 8, dip: 10, spacing: 1.15, tensile: 15, force: passive}
- {kind: nail, head: [12, 2.5], length: 8, dip: 10, spacing: 1.15, tensile: 15, force: passive}
- {kind: nail, head: [12, 1.5], length: 6, dip: 10, spacing: 1.15, tensile: 15, force: passive}
