# Zolfaghari, Heath & McCombie (2005), on the critical polyline of Li et al. (2010).
ground: [[10, 50], [15, 50], [32, 41.5], [40, 41.5]]
base: 38
layers:
- {name: layer-1, unit_weight: 19, cohesion: 15, friction_angle: 20}
- name: layer-2
  top: [[10, 48.1], [19, 48], [40, 48]]
  unit_weight: 19
  cohesion: 17
  friction_angle: 21
- name: layer-3-weak
  top: [[10, 45], [40, 45]]
  unit_weight: 19
  cohesion: 5
  friction_angle: 10
- name: layer-4
  top: [[10, 44], [40, 44]]
  unit_weight: 19
  cohesion: 35
  friction_angle: 28
surfaces:
  given:
  - polyline: [[12.58, 50], [13.45, 48.77], [14.33, 47.57], [15.38, 46.21], [16.46, 45], [17.4, 44.58], [18.32,
        44.29], [19.3, 44.09], [20.46, 44.02], [21.38, 44.01], [23.76, 44], [25.53, 44.01], [26.92, 44.04]]
analysis: {method: spencer}
