# yaml-language-server: $schema=../../schemas/rules.schema.json
# Adds the drained cases to the infinite slope.
format: 1
id: infinite-slope-drained
version: 1.0.0
title: Infinite slope, undrained and drained
extends: infinite-slope

parameters:
  effective_cohesion_kpa:
    title: Effective cohesion
    symbol: c′
    unit: kPa
    range: {from: 0, up_to: 100}
  friction_angle_deg:
    title: Effective friction angle
    symbol: φ′
    unit: °
    range: {from: 0, up_to: 70}
  water_unit_weight_kn_m3:
    title: Unit weight of water
    symbol: γ_w
    unit: kN/m³
    range: {from: 9, up_to: 11}
    default: 10
    source: Meenbog 2017 and White Hill 2022
  water_table_ratio:
    title: Water table, as a fraction of depth
    symbol: h
    range: {from: 0, up_to: 1}
    default: 1
    source: Peat saturated to the surface

steps:
  effective_stress_kpa:
    title: Effective vertical stress at the base
    symbol: σ′
    unit: kPa
    worse: lower
    formula: (unit_weight_kn_m3 - water_unit_weight_kn_m3 * water_table_ratio) * peat_depth_m
    source: Skempton and DeLory 1957
  fos_drained:
    title: Drained factor of safety
    symbol: F_d
    worse: lower
    formula: >-
      if(shear_stress_kpa == 0, unbounded,
      (effective_cohesion_kpa + effective_stress_kpa * cos(slope_deg)^2 * tan(friction_angle_deg))
      / shear_stress_kpa)
    source: Skempton and DeLory 1957
  fos_drained_loaded:
    title: Drained factor of safety, loaded
    symbol: F_d,q
    worse: lower
    formula: >-
      if(shear_stress_loaded_kpa == 0, unbounded,
      (effective_cohesion_kpa + (effective_stress_kpa + surcharge_kpa) * cos(slope_deg)^2 * tan(friction_angle_deg))
      / shear_stress_loaded_kpa)
    source: Skempton and DeLory 1957
  fos_min:
    formula: min(fos_undrained, fos_undrained_loaded, fos_drained, fos_drained_loaded)

  drained_surcharge_kpa:
    title: Surcharge that the drained case allows
    symbol: q_d
    unit: kPa
    decimals: 1
    worse: lower
    formula: >-
      if(fos_drained - acceptable_fos < 0, 0,
      if(shear_stress_kpa == 0 or acceptable_fos * tan(slope_deg) <= tan(friction_angle_deg), unbounded,
      (fos_drained - acceptable_fos) * shear_stress_kpa
      / (cos(slope_deg)^2 * (acceptable_fos * tan(slope_deg) - tan(friction_angle_deg)))))
    source: The loaded drained formula, solved for surcharge
  allowable_surcharge_kpa:
    formula: min(undrained_surcharge_kpa, drained_surcharge_kpa)
    source: The lower of the two cases
    reading: Zero means that the slope has no load to spare, and may be short of acceptable with none.

probes:
  [fos_undrained, fos_undrained_loaded, fos_drained, fos_drained_loaded, fos_min, stability,
   critical_strength_kpa, required_strength_kpa, allowable_surcharge_kpa]

report:
  cases: [fos_undrained, fos_undrained_loaded, fos_drained, fos_drained_loaded]

examples:
  - name: Dry peat with no cohesion just stands at its friction angle
    given:
      {peat_depth_m: 2, slope_deg: 30, friction_angle_deg: 30, effective_cohesion_kpa: 0, water_table_ratio: 0,
       surcharge_kpa: 10}
    expect: {fos_drained: 1.000, fos_drained_loaded: 1.000}
    source: Worked by hand
