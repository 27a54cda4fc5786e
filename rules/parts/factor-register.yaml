# yaml-language-server: $schema=../../schemas/rules.schema.json
# The register of eleven factors that agec-4-level and ft-5-level share. Each adds its own impact and ratings.
format: 1
id: factor-register
version: 1.0.0
title: Register of eleven factors
extends: infinite-slope-drained

parameters:
  surcharge_kpa: {default: 10, source: Meenbog 2017 and White Hill 2022}
  effective_cohesion_kpa: {default: 4, source: Meenbog 2017 and White Hill 2022}
  friction_angle_deg: {default: 25, source: Meenbog 2017 and White Hill 2022}

inputs:
  peat_depth_m: {statistic: max}
  watercourse_distance_m:
    title: Distance to a watercourse
    unit: m
    decimals: 0
    range: {from: 0}
    statistic: min
    measurement_error: 10

scales:
  probability:
    - {score: 0, name: Not applicable}
    - {score: 1, name: Negligible}
    - {score: 2, name: Unlikely}
    - {score: 3, name: Probable}
    - {score: 4, name: Likely}
    - {score: 5, name: Very likely}

factors:
  score_title: Probability
  rows:
    fos:
      title: Factor of safety
      source: Meenbog 2017 and White Hill 2022, Appendix D, Table B
      reading: >-
        The published bands (1.30 or more; 1.29 to 1.20; 1.19 to 1.11; 1.01 to 1.10; 1.0 or less) leave gaps.
        Each gap goes to the more adverse band, and the lowest of the four cases is scored. This scale puts
        Likely before Probable and the assessor's scale has them the other way round, both as published.
      table:
        - {when: {fos_min: {from: 1.30}}, value: 1, label: Negligible}
        - {when: {fos_min: {from: 1.20, below: 1.30}}, value: 2, label: Unlikely}
        - {when: {fos_min: {from: 1.11, below: 1.20}}, value: 3, label: Likely}
        - {when: {fos_min: {from: 1.01, below: 1.11}}, value: 4, label: Probable}
        - {when: {fos_min: {below: 1.01}}, value: 5, label: Very likely}
    # The reports list indicators from least to most adverse (Table A), but tie no score to them.
    sub_peat_water_flow:
      title: Water flow under the peat
      scale: probability
      guidance: "Least to most adverse: no; possibly; probably; yes"
    surface_water_flow:
      title: Surface water flow
      scale: probability
      guidance: "Least to most adverse: dry; local, or flowing in drains; ponded in drains; springs or standing water"
    previous_failures:
      title: Previous failures
      scale: probability
      guidance: "Least to most adverse: none; in the district; on the site; within 500 m"
    vegetation:
      title: Vegetation
      scale: probability
      guidance: "Least to most adverse: grass or crops; improved grass or dry heather; wet grass or rushes; sphagnum"
    slope_shape:
      title: Shape of the slope
      scale: probability
      guidance: "Least to most adverse: concave; planar to concave; planar to convex; convex"
    soft_clay_at_base: {title: Soft clay under the peat, scale: probability, guidance: Absent or present}
    mechanically_cut_peat: {title: Machine-cut peat, scale: probability, guidance: Absent or present}
    quaking_peat: {title: Quaking or floating peat, scale: probability, guidance: Absent or present}
    bog_pools: {title: Bog pools, scale: probability, guidance: Absent or present}
    other: {title: Other, scale: probability, guidance: "Named in the assessor's note, such as deep peat"}
  steps:
    risk:
      title: Risk
      formula: score * impact
      source: Meenbog 2017 and White Hill 2022, Appendix D

steps:
  risk:
    title: Risk
    formula: max(factors.risk)
    source: Meenbog 2017 and White Hill 2022, Appendix D
  rating:
    title: Risk rating
    scale: rating
    formula: if(peat_depth_m == 0, "No peat", max(factors.rating))
    source: Meenbog 2017, Table 7
    reading: A location takes the rating of its worst factor. One with no peat is summarised as such.

# The measures and their triggers are peatrisk's own, and follow common practice on peat.
controls:
  investigate:
    when: peat_depth_m > 0
    text: Confirm depth and strength by ground investigation before detailed design.
  supervise:
    when: peat_depth_m > 0
    text: Have a geotechnical engineer oversee the earthworks, and keep existing drainage working.
  deep_peat:
    when: peat_depth_m > 2
    text: Support or batter back the sides of excavations in deep peat, and inspect them daily.
  low_stability:
    when: stability >= "Marginal"
    text: Place no fill, spoil or plant on the peat until a site-specific analysis shows that it can carry them.
  watercourse:
    when: peat_depth_m > 0 and impact >= 3
    text: Store no spoil between the works and the watercourse, and put a catch barrier below the works.
  monitor:
    when: control_required or stability >= "Marginal"
    text: Set out sighting posts or other movement monitoring, with agreed triggers for stopping work.

cells:
  factors: [fos]
  reading: >-
    The published method rates locations only. A cell is rated on its factor of safety and its impact, and on
    a walkover factor only where the site maps it, so a location can rate worse than the cell that it stands in.

buffers:
  watercourse:
    title: Peat within 50 m of a watercourse
    when: peat_depth_m > 0 and watercourse_distance_m <= 50
    colour: "#2b7bba"
    action: No storage of peat or spoil
    source: peatrisk's own condition, from the highest band of impact
  deep_peat:
    title: Peat deeper than 3 m
    when: peat_depth_m > 3
    colour: "#8c6d31"
    action: Avoid, or use construction methods for deep peat
    source: peatrisk's own condition

report:
  columns: [watercourse_distance_m, impact]
  maps: [impact]
  matrix: {rows: impact, columns: score}
  sweep: {parameter: water_table_ratio, values: [0, 0.25, 0.5, 0.75, 1], steps: [fos_drained, fos_drained_loaded]}
