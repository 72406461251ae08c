# Three tiers of reinforced wall (Leshchinsky & Han 2004).
ground: [[6, 6], [6, 9], [7.2, 9], [7.2, 12], [8.4, 12], [8.4, 15], [24, 15]]
base: 0
layers:
- {name: fill, unit_weight: 18, cohesion: 0, friction_angle: 34}
- {name: foundation, top: 6, unit_weight: 18, cohesion: 10, friction_angle: 34}
- {name: blocks-1, polygon: [[6, 6], [6.3, 6], [6.3, 9], [6, 9]], unit_weight: 18, cohesion: 2.5, friction_angle: 34}
- {name: blocks-2, polygon: [[7.2, 9], [7.5, 9], [7.5, 12], [7.2, 12]], unit_weight: 18, cohesion: 2.5, friction_angle: 34}
- {name: blocks-3, polygon: [[8.4, 12], [8.7, 12], [8.7, 15], [8.4, 15]], unit_weight: 18, cohesion: 2.5, friction_angle: 34}
surfaces: {given: [{circle: {x: -5.713, y: 20.432, radius: 18.547}}]}
reinforcement:
- {kind: geosynthetic, from: [6, 6.3], to: [12.3, 6.3], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [6, 6.9], to: [12.3, 6.9], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [6, 7.5], to: [12.3, 7.5], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [6, 8.1], to: [12.3, 8.1], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [6, 8.7], to: [12.3, 8.7], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [7.2, 9.3], to: [13.5, 9.3], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [7.2, 9.9], to: [13.5, 9.9], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [7.2, 10.5], to: [13.5, 10.5], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [7.2, 11.1], to: [13.5, 11.1], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [7.2, 11.7], to: [13.5, 11.7], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [8.4, 12.3], to: [14.7, 12.3], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [8.4, 12.9], to: [14.7, 12.9], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [8.4, 13.5], to: [14.7, 13.5], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [8.4, 14.1], to: [14.7, 14.1], tensile: 10, interface_friction: 0.5396, force: passive}
- {kind: geosynthetic, from: [8.4, 14.7], to: [14.7, 14.7], tensile: 10, interface_friction: 0.5396, force: passive}
