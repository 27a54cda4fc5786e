# yaml-language-server: $schema=../schemas/rules.schema.json
# The factors are in parts/factor-register.yaml. `peatrisk rules show agec-4-level` prints the whole method.
format: 1
id: agec-4-level
version: 1.0.0
title: AGEC four-level risk register
extends: factor-register
description: >-
  Eleven factors are scored for probability at each location, before and after control measures. One comes from
  the factor of safety and ten from the walkover. Each is multiplied by an impact that rises nearer to a
  watercourse, and the location takes the worst of the resulting ratings, on four levels.

scales:
  rating:
    - {name: No peat, colour: "#f4f4f4", acceptable: true, action: None}
    - {name: Not applicable, colour: "#ffffff", acceptable: true, action: None}
    - {name: Trivial, colour: "#e3f0f6", acceptable: true, action: "None, or routine controls"}
    - {name: Tolerable, colour: "#efcb55", acceptable: true, action: Routine controls}
    - {name: Substantial, colour: "#ee8a2d", acceptable: false, action: "Notable controls, to reach Tolerable"}
    - {name: Unacceptable, colour: "#9e1b32", acceptable: false, action: "Relocate, or significant controls"}

factors:
  steps:
    rating:
      title: Rating
      scale: rating
      source: Meenbog 2017, Appendix D, Table D and its note
      reading: A probability of 5 is Unacceptable whatever the impact.
      table:
        - {when: {score: {up_to: 4}, risk: 0}, value: Not applicable}
        - {when: {score: {up_to: 4}, risk: {from: 1, up_to: 2}}, value: Trivial}
        - {when: {score: {up_to: 4}, risk: {from: 3, up_to: 4}}, value: Tolerable}
        - {when: {score: {up_to: 4}, risk: {from: 5, up_to: 9}}, value: Substantial}
        - {when: {score: {up_to: 4}, risk: {from: 10, up_to: 20}}, value: Unacceptable}
        - {when: {score: 5}, value: Unacceptable}

steps:
  impact:
    title: Impact
    source: Meenbog 2017, Appendix D, Table C
    reading: The published bands (51 to 100 m, 101 to 150 m) are in whole metres. Each runs up to and includes its end.
    table:
      - {when: {watercourse_distance_m: {above: 150}}, value: 1, label: Negligible}
      - {when: {watercourse_distance_m: {above: 100, up_to: 150}}, value: 2, label: Low}
      - {when: {watercourse_distance_m: {above: 50, up_to: 100}}, value: 3, label: Medium}
      - {when: {watercourse_distance_m: {up_to: 50}}, value: 4, label: High}
  control_required:
    title: Control required
    formula: rating >= "Substantial" or stability >= "Marginal"
    residual: false
    source: Meenbog 2017, Appendix D
    reading: >-
      The source leaves this to judgement. An assessor who departs from the rule overrides it, with a reason.
      A slope that is marginal or unstable needs control whatever its rating, which is peatrisk's own addition.
  register_fos_undrained:
    title: Undrained factor of safety quoted on the register
    symbol: F_u,reg
    worse: lower
    formula: min(fos_undrained, fos_undrained_loaded)
    source: Meenbog 2017, Appendix B
  register_fos_drained:
    title: Drained factor of safety quoted on the register
    symbol: F_d,reg
    worse: lower
    formula: min(fos_drained, fos_drained_loaded)
    source: Meenbog 2017, Appendix B

examples:
  - name: Meenbog T2
    source: Meenbog 2017, Tables 4, 5 and 7
    given: {undrained_strength_kpa: 5, peat_depth_m: 2.7, slope_deg: 1, watercourse_distance_m: 125,
            factors.score: 0, vegetation.score: 2}
    expect: {fos_undrained: 10.61, fos_undrained_loaded: 7.74, fos_drained: 8.49, fos_drained_loaded: 13.42,
             impact: 2, risk: 4, rating: Tolerable}
  - name: A probability of 5 is Unacceptable far from water
    source: Meenbog 2017, Appendix D, note to Table D
    given: {undrained_strength_kpa: 5, peat_depth_m: 1, slope_deg: 1, watercourse_distance_m: 500,
            factors.score: 0, quaking_peat.score: 5}
    expect: {risk: 5, rating: Unacceptable, control_required: true}
