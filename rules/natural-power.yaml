# yaml-language-server: $schema=../schemas/rules.schema.json
format: 1
id: natural-power
version: 1.0.0
title: Natural Power contributory factors
extends: [infinite-slope, guidance-ratings]
description: >-
  Eight factors are scored from 1 to 5: three from depth, slope and the undrained factor of safety, and five from
  the walkover. The scores above 1 are added, and the sum is multiplied by the higher of two impacts, one on the
  environment and one on the development.

parameters:
  surcharge_kpa: {default: 20, source: Carnbuck 2022}

inputs:
  peat_depth_m: {statistic: mean}
  watercourse_distance_m:
    title: Distance to a watercourse
    unit: m
    decimals: 0
    range: {from: 0}
    statistic: min
    measurement_error: 10
    watercourses: main
    reading: Only watercourses that the assessor counts as main ones are measured to.
  development_impact:
    title: Impact on the development
    scale: share_of_asset_lost
    source: Carnbuck 2022, Table 1.2

scales:
  extent:
    - {score: 1, name: none}
    - {score: 2, name: few}
    - {score: 3, name: frequent}
    - {score: 4, name: many}
    - {score: 5, name: continuous}
  share_of_asset_lost:
    - {score: 1, name: under 1%}
    - {score: 2, name: 1% to 4%}
    - {score: 3, name: 4% to 10%}
    - {score: 4, name: 10% to 100%}
    - {score: 5, name: over 100%}

factors:
  score_title: Score
  rows:
    peat_depth:
      title: Peat depth
      source: Carnbuck 2022, Table 1.3
      reading: >-
        The published bands share their ends, and each end goes to the shallower band. The scale is not monotonic:
        peat from 1 to 2 m deep scores highest.
      table:
        - {when: {peat_depth_m: {up_to: 0.5}}, value: 1, label: Negligible}
        - {when: {peat_depth_m: {above: 0.5, up_to: 1}}, value: 3, label: Likely}
        - {when: {peat_depth_m: {above: 1, up_to: 2}}, value: 5, label: Almost certain}
        - {when: {peat_depth_m: {above: 2, up_to: 3}}, value: 4, label: Probable}
        - {when: {peat_depth_m: {above: 3}}, value: 2, label: Unlikely}
    slope:
      title: Slope
      source: Carnbuck 2022, Table 1.3
      reading: >-
        The published bands (0 to 3°, 4 to 9°, 10 to 15°, 16 to 20°, over 20°) leave gaps. Each gap goes to the
        more adverse neighbour.
      table:
        - {when: {slope_deg: {up_to: 3}}, value: 1, label: Negligible}
        - {when: {slope_deg: {above: 3, up_to: 9}}, value: 3, label: Likely}
        - {when: {slope_deg: {above: 9, below: 16}}, value: 5, label: Almost certain}
        - {when: {slope_deg: {from: 16, up_to: 20}}, value: 4, label: Probable}
        - {when: {slope_deg: {above: 20}}, value: 2, label: Unlikely}
    fos:
      title: Factor of safety
      source: Carnbuck 2022, Table 1.3
      reading: The lower of the two cases is scored. Each gap between the published bands goes to the more adverse one.
      table:
        - {when: {fos_min: {from: 1.3}}, value: 1, label: Negligible}
        - {when: {fos_min: {from: 1.2, below: 1.3}}, value: 2, label: Unlikely}
        - {when: {fos_min: {from: 1.1, below: 1.2}}, value: 3, label: Likely}
        - {when: {fos_min: {from: 1.0, below: 1.1}}, value: 4, label: Probable}
        - {when: {fos_min: {below: 1.0}}, value: 5, label: Almost certain}
    cracking: {title: Cracking, scale: extent, guidance: Networks of cracks that could let water in}
    groundwater: {title: Groundwater, scale: extent, guidance: "Pipes, hollows and collapses that point to flow underground"}
    surface_hydrology: {title: Surface hydrology, scale: extent, guidance: "Flushes, burns, hags and drains"}
    previous_instability: {title: Previous instability, scale: extent, guidance: Recent or relict failures}
    land_management: {title: Land management, scale: extent, guidance: "Forestry, cutting and other disturbance"}
  steps:
    counted:
      title: Counted score
      formula: if(score > 1, score, 0)
      source: Carnbuck 2022, formula above Table 1.5

steps:
  environmental_impact:
    title: Impact on the environment
    source: Carnbuck 2022, Table 1.1 and the key of Figure A.4
    reading: The bands of Table 1.1 share their ends. They are read as the key of Figure A.4 has them.
    table:
      - {when: {watercourse_distance_m: {from: 150}}, value: 1, label: Negligible}
      - {when: {watercourse_distance_m: {from: 100, below: 150}}, value: 2, label: Low}
      - {when: {watercourse_distance_m: {from: 50, below: 100}}, value: 3, label: Medium}
      - {when: {watercourse_distance_m: {below: 50}}, value: 4, label: High}
  impact:
    title: Impact
    formula: max(environmental_impact, development_impact)
    source: Carnbuck 2022, text above Table 1.5
  likelihood:
    title: Sum of scores
    formula: max(1, sum(factors.counted))
    source: Carnbuck 2022, formula above Table 1.5
    reading: >-
      Where no score exceeds 1 the sum is taken as 1, as on the sheet for T07. Table 1.4 ties the five scores to
      probabilities, divided at 1 in 10⁷, 1 in 100, 1 in 10 and 1 in 3.
  risk:
    title: Risk
    formula: likelihood * impact
    source: Carnbuck 2022, formula above Table 1.5
    reading: >-
      The risk can pass 25. In the source the rating after controls is the assessor's judgement; here it follows
      from the residual scores, unless the site overrides it with a reason.

cells:
  reading: The same formula runs cell by cell, with the walkover factors taken from mapped polygons or the site's defaults.

report:
  columns: [likelihood, environmental_impact, development_impact]
  maps: [environmental_impact]
  matrix: {rows: impact, columns: likelihood}

examples:
  - name: Carnbuck T03
    source: Carnbuck 2022, stability table and risk sheet
    given: {undrained_strength_kpa: 15, peat_depth_m: 0.5, slope_deg: 5, watercourse_distance_m: 75,
            development_impact: 1, factors.score: none}
    expect: {fos_undrained: 34.6, fos_undrained_loaded: 6.9, risk: 9, rating: Low}
  - name: With no score above 1 the sum is 1
    source: Carnbuck 2022, risk sheet for T07
    given: {undrained_strength_kpa: 15, peat_depth_m: 0.4, slope_deg: 3, watercourse_distance_m: 125,
            development_impact: 1, factors.score: none}
    expect: {likelihood: 1, risk: 2, rating: Negligible}
