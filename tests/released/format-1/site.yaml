format: 1
name: Stored Hill
rules: client.yaml
parameters: {undrained_strength_kpa: 6}
defaults:
  sensitive_area: false
  factors:
    {sub_peat_water_flow: 1, surface_water_flow: 1, previous_failures: 0, slope_shape: 1, soft_clay_at_base: 0,
     mechanically_cut_peat: 0, quaking_peat: 0, bog_pools: 0, other: 0}
locations:
  - id: T1
    peat_depth_m: {min: 0.5, mean: 0.8, max: 1.0}
    slope_deg: 15
    watercourse_distance_m: 100 - 150
    factors:
      vegetation: {score: 3, residual: 1, note: Rushes}
    overrides:
      impact: {value: 3, reason: A drain leads to the stream}
probes:
  - {id: P1, peat_depth_m: ">2.0", slope_deg: 2}
