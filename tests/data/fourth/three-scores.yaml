# An invented methodology that shares no name with the shipped ones, and has no factor of safety.
format: 1
id: three-scores
version: 0.3.0
title: Product of three scores
description: >-
  Steepness, wetness and exposure are each scored from 1 to 4. Their product is a hazard index, which sets a flag.

parameters:
  season_weight: {title: Weight for the season, range: {from: 1, up_to: 2}, default: 1, source: Invented}

inputs:
  gradient_pct: {title: Gradient, unit: "%", decimals: 0, range: {from: 0, up_to: 200}, measurement_error: 2}
  road_distance_m: {title: Distance to a public road, unit: m, decimals: 0, range: {from: 0}, statistic: min}

scales:
  wetness:
    - {score: 1, name: dry}
    - {score: 2, name: damp}
    - {score: 3, name: wet}
    - {score: 4, name: sodden}
  flag:
    - {name: None, colour: "#e8f3e8", acceptable: true, action: Carry on}
    - {name: Watch, colour: "#f3df7a", acceptable: true, action: Walk the ground each week}
    - {name: Act, colour: "#e58a3a", acceptable: false, action: Drain the ground before work starts}
    - {name: Halt, colour: "#8e1c2e", acceptable: false, action: Do not build here}

factors:
  score_title: Mark
  rows:
    steepness:
      title: Steepness
      source: Invented, Table 1
      table:
        - {when: {gradient_pct: {below: 5}}, value: 1}
        - {when: {gradient_pct: {from: 5, below: 10}}, value: 2}
        - {when: {gradient_pct: {from: 10, below: 20}}, value: 3}
        - {when: {gradient_pct: {from: 20}}, value: 4}
    wetness: {title: Wetness, scale: wetness, guidance: How the ground feels underfoot}
    exposure:
      title: Exposure
      source: Invented, Table 2
      table:
        - {when: {road_distance_m: {above: 500}}, value: 1}
        - {when: {road_distance_m: {above: 200, up_to: 500}}, value: 2}
        - {when: {road_distance_m: {above: 50, up_to: 200}}, value: 3}
        - {when: {road_distance_m: {up_to: 50}}, value: 4}

steps:
  hazard_index:
    title: Hazard index
    decimals: 0
    formula: season_weight * product(factors.score)
    source: Invented, section 3
  flag:
    title: Flag
    scale: flag
    source: Invented, Table 3
    table:
      - {when: {hazard_index: {up_to: 4}}, value: None}
      - {when: {hazard_index: {above: 4, up_to: 12}}, value: Watch}
      - {when: {hazard_index: {above: 12, up_to: 36}}, value: Act}
      - {when: {hazard_index: {above: 36}}, value: Halt}

controls:
  close_road:
    when: flag >= "Act" and road_distance_m <= 50
    text: Close the road while the ground is being dug.

examples:
  - name: Three middling scores
    given: {gradient_pct: 12, wetness.score: damp, road_distance_m: 100}
    expect: {hazard_index: 18, flag: Act}
    source: Worked by hand
