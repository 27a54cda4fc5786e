# yaml-language-server: $schema=../schemas/rules.schema.json
# The factors are in parts/factor-register.yaml. `peatrisk rules show ft-5-level` prints the whole method.
format: 1
id: ft-5-level
version: 1.0.0
title: Fehily Timoney five-level risk register
extends: factor-register
description: >-
  Eleven factors are scored for probability at each location, before and after control measures. One comes from
  the factor of safety and ten from the walkover. Each is multiplied by an impact on five levels, which rises
  nearer to a watercourse and in a sensitive area, and the location takes the worst of the resulting ratings.

inputs:
  sensitive_area:
    title: In a sensitive area
    type: boolean

scales:
  rating:
    - {name: No peat, colour: "#f4f4f4", acceptable: true, action: None}
    - {name: Not applicable, colour: "#ffffff", acceptable: true, action: None}
    - {name: Negligible, colour: "#e3f0f6", acceptable: true, action: "None, or routine controls"}
    - {name: Low, colour: "#efcb55", acceptable: true, action: Routine controls}
    - {name: Medium, colour: "#ee8a2d", acceptable: false, action: "Notable controls, to reach Low"}
    - {name: High, colour: "#9e1b32", acceptable: false, action: "Relocate, or significant controls"}

factors:
  steps:
    rating:
      title: Rating
      scale: rating
      source: White Hill 2022, Appendix D, Table D
      table:
        - {when: {risk: 0}, value: Not applicable}
        - {when: {risk: {from: 1, up_to: 4}}, value: Negligible}
        - {when: {risk: {from: 5, up_to: 10}}, value: Low}
        - {when: {risk: {from: 11, up_to: 16}}, value: Medium}
        - {when: {risk: {from: 17, up_to: 25}}, value: High}

steps:
  impact:
    title: Impact
    source: White Hill 2022, Appendix D, Table C
    reading: The published bands (51 to 100 m, 101 to 150 m) are in whole metres. Each runs up to and includes its end.
    table:
      - {when: {watercourse_distance_m: {above: 150}}, value: 1, label: Negligible}
      - {when: {watercourse_distance_m: {above: 100, up_to: 150}}, value: 2, label: Low}
      - {when: {watercourse_distance_m: {above: 50, up_to: 100}}, value: 3, label: Medium}
      - {when: {watercourse_distance_m: {up_to: 50}, sensitive_area: false}, value: 4, label: High}
      - {when: {watercourse_distance_m: {up_to: 50}, sensitive_area: true}, value: 5, label: Extremely high}
  control_required:
    title: Control required
    formula: rating >= "Medium" or stability >= "Marginal"
    residual: false
    source: White Hill 2022, Appendix D
    reading: A slope that is marginal or unstable needs control whatever its rating, which is peatrisk's own addition.
  register_fos_undrained:
    title: Undrained factor of safety quoted on the register
    symbol: F_u,reg
    worse: lower
    formula: fos_undrained_loaded
    source: White Hill 2022, register sheets
  register_fos_drained:
    title: Drained factor of safety quoted on the register
    symbol: F_d,reg
    worse: lower
    formula: fos_drained_loaded
    source: White Hill 2022, register sheets
    reading: The sheets quote the loaded pair, but the probability is scored on the lowest of all four cases.

examples:
  - name: White Hill T4
    source: White Hill 2022, stability tables and register
    given: {undrained_strength_kpa: 8, peat_depth_m: 0.5, slope_deg: 3, watercourse_distance_m: 125,
            sensitive_area: false, factors.score: 0, vegetation.score: 1}
    expect: {fos_undrained: 30.61, fos_undrained_loaded: 10.20, fos_drained: 15.31, fos_drained_loaded: 11.03,
             risk: 2, rating: Negligible}
  - name: A stream in a sensitive area has the highest impact
    source: White Hill 2022, Appendix D, Table C
    given: {watercourse_distance_m: 50, sensitive_area: true}
    expect: {impact: 5}
