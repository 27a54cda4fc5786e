# yaml-language-server: $schema=../../schemas/rules.schema.json
# The undrained infinite slope, which every shipped methodology extends. Angles are in degrees.
format: 1
id: infinite-slope
version: 1.0.0
title: Infinite slope, undrained

references:
  meenbog: AGEC (2017). Peat stability assessment for Meenbog Wind Farm, Co. Donegal.
  white_hill: Fehily Timoney (2022). Geotechnical and peat stability report for White Hill Wind Farm.
  carnbuck: Natural Power (2022). Peat slide risk assessment for Carnbuck Wind Farm, Technical Appendix 10.3.
  knockcronal: East Point Geo (2021). Appendix 9.4 for Knockcronal Wind Farm, on peat landslide hazard and risk.
  skempton: >-
    Skempton, A. W. and DeLory, F. A. (1957). Stability of natural slopes in London Clay. 4th ICSMFE, vol. 2.

parameters:
  undrained_strength_kpa:       # no default: only the site can know it
    title: Undrained shear strength
    symbol: c_u
    unit: kPa
    range: {above: 0, up_to: 500}
  unit_weight_kn_m3:
    title: Bulk unit weight of peat
    symbol: γ
    unit: kN/m³
    range: {from: 5, up_to: 25}
    default: 10
    source: Meenbog 2017, White Hill 2022 and Carnbuck 2022
  surcharge_kpa:
    title: Surcharge
    symbol: q
    unit: kPa
    range: {from: 0, up_to: 1000}

inputs:
  peat_depth_m:
    title: Peat depth
    symbol: z
    unit: m
    decimals: 2
    range: {from: 0, up_to: 20}
    optional: true
    lower_bound: true
    measurement_error: 0.1
  slope_deg:
    title: Slope
    symbol: β
    unit: °
    decimals: 1
    range: {from: 0, below: 90}
    optional: true
    measurement_error: 1

scales:
  stability:
    - {name: No peat, colour: "#f4f4f4", acceptable: true}
    - {name: Acceptable, colour: "#c6e2ef", acceptable: true}
    - {name: Marginal, colour: "#f0a03c", acceptable: false, action: "Investigate further, then move the works or design for the ground"}
    - {name: Unstable, colour: "#9e1b32", acceptable: false, action: Keep works and loads off this ground}

steps:
  shear_stress_kpa:
    title: Shear stress at the base
    symbol: τ
    unit: kPa
    formula: if(peat_depth_m == 0, 0, unit_weight_kn_m3 * peat_depth_m * sin(slope_deg) * cos(slope_deg))
    source: Skempton and DeLory 1957
    reading: >-
      With no peat, or on level ground, nothing drives a slide and the factor of safety has no value.
      A place that lacks a depth or a slope is not assessed.
  shear_stress_loaded_kpa:
    title: Shear stress at the base, loaded
    symbol: τ_q
    unit: kPa
    formula: >-
      if(peat_depth_m == 0, 0,
      (unit_weight_kn_m3 * peat_depth_m + surcharge_kpa) * sin(slope_deg) * cos(slope_deg))
    source: Skempton and DeLory 1957

  fos_undrained:
    title: Undrained factor of safety
    symbol: F_u
    worse: lower
    formula: undrained_strength_kpa / shear_stress_kpa
    source: Skempton and DeLory 1957
  fos_undrained_loaded:
    title: Undrained factor of safety, loaded
    symbol: F_u,q
    worse: lower
    formula: undrained_strength_kpa / shear_stress_loaded_kpa
    source: Skempton and DeLory 1957
  fos_min:
    title: Lowest factor of safety
    symbol: F_min
    worse: lower
    formula: min(fos_undrained, fos_undrained_loaded)

  stability:
    title: Stability
    scale: stability
    source: Meenbog 2017, Table 3
    table:
      - {when: {peat_depth_m: 0}, value: No peat}
      - {when: {peat_depth_m: {above: 0}, fos_min: {from: 1.3}}, value: Acceptable}
      - {when: {peat_depth_m: {above: 0}, fos_min: {from: 1.0, below: 1.3}}, value: Marginal}
      - {when: {peat_depth_m: {above: 0}, fos_min: {below: 1.0}}, value: Unstable}

  # The margin. No rating depends on these steps.
  acceptable_fos:               # keep this equal to the foot of Acceptable in the table above
    title: Acceptable factor of safety
    symbol: F_a
    formula: 1.3
    source: Meenbog 2017, Table 3
  critical_strength_kpa:
    title: Strength at failure
    symbol: c_crit
    unit: kPa
    formula: shear_stress_loaded_kpa
    source: The loaded undrained formula, solved for the strength at which it gives 1
  required_strength_kpa:
    title: Strength needed to be acceptable
    symbol: c_req
    unit: kPa
    formula: acceptable_fos * critical_strength_kpa
    source: The loaded undrained formula, solved for strength
  undrained_surcharge_kpa:
    title: Surcharge that the undrained case allows
    symbol: q_u
    unit: kPa
    decimals: 1
    worse: lower
    formula: >-
      if(peat_depth_m == 0, unbounded,
      max(0, undrained_strength_kpa / (acceptable_fos * sin(slope_deg) * cos(slope_deg))
      - unit_weight_kn_m3 * peat_depth_m))
    source: The loaded undrained formula, solved for surcharge
  allowable_surcharge_kpa:
    title: Greatest allowable surcharge
    symbol: q_max
    unit: kPa
    decimals: 1
    worse: lower
    formula: undrained_surcharge_kpa
    source: The only loaded case
    reading: Zero means that the slope has no load to spare, and may be short of acceptable with none.

probes:
  [fos_undrained, fos_undrained_loaded, fos_min, stability,
   critical_strength_kpa, required_strength_kpa, allowable_surcharge_kpa]

cells:
  size_m: 10

buffers:
  low_stability:
    title: Stability short of acceptable
    when: stability >= "Marginal"
    colour: "#9e1b32"
    action: No works, stockpiles or drainage outfalls without further investigation and design
    source: peatrisk's own condition

report:
  cases: [fos_undrained, fos_undrained_loaded]

examples:
  - name: At 45 degrees the shear stress is half the vertical stress
    given: {peat_depth_m: 1, slope_deg: 45, undrained_strength_kpa: 13, surcharge_kpa: 10}
    expect: {fos_undrained: 2.600, fos_undrained_loaded: 1.300, critical_strength_kpa: 10.000, allowable_surcharge_kpa: 10.000}
    source: Worked by hand
  - name: A missing depth is not stable, even on level ground
    given: {slope_deg: 0, undrained_strength_kpa: 5, surcharge_kpa: 10}
    expect: {stability: not assessed}
