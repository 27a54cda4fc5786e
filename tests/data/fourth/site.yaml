# Invented ground for the invented pack. Beside each location: steepness × wetness × exposure.
format: 1
name: Three Score Hill
rules: three-scores.yaml

defaults:
  factors: {wetness: damp}

locations:
  - id: "007"                   # 1 × 1 × 1 = 1, None
    gradient_pct: 2
    road_distance_m: "> 500"
    factors: {wetness: dry}
  - id: Mast                    # 2 × 2 × 2 = 8, Watch
    gradient_pct: 7
    road_distance_m: 300
  - id: Quarry                  # 3 × 3 × 3 = 27, Act; after controls 3 × 1 × 3 = 9, Watch
    gradient_pct: 15
    road_distance_m: 120
    factors:
      wetness: {score: wet, residual: dry, note: A spring rises here}
  - id: Bridge                  # 4 × 4 × 4 = 64, Halt
    gradient_pct: 25
    road_distance_m: 30
    factors: {wetness: sodden}
