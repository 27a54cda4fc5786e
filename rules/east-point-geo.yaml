# yaml-language-server: $schema=../schemas/rules.schema.json
format: 1
id: east-point-geo
version: 1.0.0
title: East Point Geo susceptibility and runout
extends: [infinite-slope-drained, guidance-ratings]
description: >-
  Eight factors are scored from 0 to 3 and added, and the sum gives a likelihood from 1 to 5. Where infrastructure
  meets a likelihood of 3 or more, debris is routed downslope to find what it would reach. Risk is the likelihood
  multiplied by the consequence for that receptor. A factor of safety is calculated alongside.

parameters:
  unit_weight_kn_m3: {default: 10.5, source: "Knockcronal 2021, Table 4-1"}
  water_unit_weight_kn_m3:
    source: Back-calculated from Knockcronal 2021, section 4.2.3
    reading: >-
      The source does not print this. Its unloaded checks (9.1 and 4.6) need 10 kN/m³ with a cohesion of 4 kPa,
      which is neither of the two cohesions that it lists.
  effective_cohesion_kpa: {default: 2, source: "Knockcronal 2021, Table 4-1, lower bound"}
  upper_cohesion_kpa:
    title: Effective cohesion, upper case
    symbol: c′_up
    unit: kPa
    range: {from: 0, up_to: 100}
    default: 5
    source: Knockcronal 2021, Table 4-1
  friction_angle_deg: {default: 20, source: "Knockcronal 2021, Table 4-1"}
  surcharge_kpa:
    default: 23
    source: Back-calculated from Knockcronal 2021, section 4.2.3
    reading: The source gives a floating track and a 16 t axle but no pressure. 23 kPa gives both of its loaded figures.
  floating_track:
    title: May carry a floating track
    type: boolean
    default: true
    source: Knockcronal 2021, section 4.2.2
    reading: >-
      The source checks the loaded case only under floating track. Here it counts towards stability everywhere
      until the site sets this to false, so that a forgotten load cannot pass as safe.
  works_consequence:
    title: Consequence for the works and staff
    scale: consequence
    default: 5
    source: Knockcronal 2021, Table 5-1

inputs:
  peat_depth_m: {statistic: mean}
  consequence:
    title: Consequence
    scale: consequence
    source: Knockcronal 2021, section 5.2
  # These two come from the terrain and the drains. A location may name its classes instead.
  drain_angle_deg:
    title: Angle of a drain to the contour
    unit: °
    decimals: 0
    range: {from: 0}
    statistic: min
    reading: Unbounded where no drain is within reach. Where several are, the one nearest to the contour counts.
  profile_curvature_per_m:
    title: Profile curvature, convex positive
    unit: 1/m
    decimals: 4
    statistic: mean

scales:
  likelihood:
    - {score: 1, name: Very low, colour: "#e3f0f6"}
    - {score: 2, name: Low, colour: "#efcb55"}
    - {score: 3, name: Moderate, colour: "#ee8a2d"}
    - {score: 4, name: High, colour: "#c2432f"}
    - {score: 5, name: Very high, colour: "#6b0f24"}
  consequence:
    - {score: 1, name: Very low}
    - {score: 2, name: Low}
    - {score: 3, name: Moderate}
    - {score: 4, name: High}
    - {score: 5, name: Very high}
  substrate:
    - {score: 3, name: cohesive_or_iron_pan}
    - {score: 2, name: unknown}
    - {score: 1, name: granular_or_bedrock}
  geomorphology:
    - {score: 3, name: incipient_instability}
    - {score: 3, name: planar_with_pipes}
    - {score: 3, name: flush}
    - {score: 2, name: planar_with_pools}
    - {score: 2, name: planar}
    - {score: 1, name: between_outcrops}
    - {score: 1, name: slightly_eroded}
    - {score: 0, name: heavily_eroded}
  drainage:
    - {score: 3, name: along_contour}
    - {score: 2, name: oblique}
    - {score: 1, name: downslope}
    - {score: 0, name: none}
  curvature:
    - {score: 3, name: rectilinear}
    - {score: 2, name: convex}
    - {score: 1, name: concave}
  forestry:
    - {score: 3, name: deforested_oblique}
    - {score: 2, name: deforested_aligned}
    - {score: 2, name: afforested_oblique}
    - {score: 1, name: afforested_aligned}
    - {score: 0, name: none}
  land_use:
    - {score: 3, name: machine_cutting}
    - {score: 2, name: quarrying}
    - {score: 2, name: deep_burning}
    - {score: 1, name: hand_cutting}
    - {score: 1, name: shallow_burning}
    - {score: 0, name: grazing}

factors:
  score_title: Score
  rows:
    slope:
      title: Slope
      source: Knockcronal 2021, Table 4-3
      reading: The published bands share their ends, and each end goes to the gentler band.
      table:
        - {when: {slope_deg: {up_to: 2.5}}, value: 0}
        - {when: {slope_deg: {above: 2.5, up_to: 5}}, value: 1}
        - {when: {slope_deg: {above: 5}}, value: 3}
    depth:
      title: Peat depth
      source: Knockcronal 2021, Table 4-4
      table:
        - {when: {peat_depth_m: {below: 0.5}}, value: 0}
        - {when: {peat_depth_m: {from: 0.5, up_to: 1.5}}, value: 3}
        - {when: {peat_depth_m: {above: 1.5}}, value: 1}
    substrate: {title: Substrate, scale: substrate, source: "Knockcronal 2021, Table 4-5"}
    geomorphology: {title: Geomorphology, scale: geomorphology, source: "Knockcronal 2021, Table 4-6"}
    drainage:
      title: Artificial drainage
      scale: drainage
      source: Knockcronal 2021, Table 4-7
      table:
        - {when: {drain_angle_deg: {below: 15}}, value: along_contour}
        - {when: {drain_angle_deg: {from: 15, up_to: 60}}, value: oblique}
        - {when: {drain_angle_deg: {above: 60, up_to: 90}}, value: downslope}
        - {when: {drain_angle_deg: {above: 90}}, value: none}
    curvature:
      title: Slope curvature
      scale: curvature
      source: Knockcronal 2021, Table 4-8
      reading: >-
        The source maps these by eye, where the gradient changes by a few degrees. The threshold of 0.001 per metre,
        about 3° in 50 m, is peatrisk's own.
      table:
        - {when: {profile_curvature_per_m: {from: -0.001, up_to: 0.001}}, value: rectilinear}
        - {when: {profile_curvature_per_m: {above: 0.001}}, value: convex}
        - {when: {profile_curvature_per_m: {below: -0.001}}, value: concave}
    forestry: {title: Forestry, scale: forestry, source: "Knockcronal 2021, Table 4-9"}
    land_use: {title: Land use, scale: land_use, source: "Knockcronal 2021, Table 4-10"}

steps:
  fos_drained_upper:
    title: Drained factor of safety, upper cohesion
    symbol: F_d,up
    worse: lower
    formula: if(shear_stress_kpa == 0, unbounded, fos_drained + (upper_cohesion_kpa - effective_cohesion_kpa) / shear_stress_kpa)
    source: Knockcronal 2021, section 4.2.2
  fos_min:
    formula: if(floating_track, min(fos_drained, fos_undrained_loaded), fos_drained)
    source: Knockcronal 2021, section 4.2.2
  stability:
    source: Knockcronal 2021, section 4.2.1
    table:
      - {when: {peat_depth_m: 0}, value: No peat}
      - {when: {peat_depth_m: {above: 0}, fos_min: {above: 1.4}}, value: Acceptable}
      - {when: {peat_depth_m: {above: 0}, fos_min: {from: 1.0, up_to: 1.4}}, value: Marginal}
      - {when: {peat_depth_m: {above: 0}, fos_min: {below: 1.0}}, value: Unstable}
  acceptable_fos:
    formula: 1.4
    source: Knockcronal 2021, section 4.2.1
  susceptibility:
    title: Susceptibility
    formula: sum(factors.score)
    source: Knockcronal 2021, section 4.3.1
  likelihood:
    title: Likelihood
    scale: likelihood
    source: Knockcronal 2021, Table 4-11
    table:
      - {when: {susceptibility: {up_to: 7}}, value: 1}
      - {when: {susceptibility: {from: 8, up_to: 12}}, value: 2}
      - {when: {susceptibility: {from: 13, up_to: 17}}, value: 3}
      - {when: {susceptibility: {from: 18, up_to: 21}}, value: 4}
      - {when: {susceptibility: {above: 21}}, value: 5}
  risk:
    title: Risk
    formula: likelihood * consequence
    source: Knockcronal 2021, Plate 4.1
  works_risk:
    title: Risk to the works
    formula: likelihood * works_consequence
    source: Knockcronal 2021, section 5.2.3
  works_rating:
    title: Rating for the works and staff
    scale: rating
    source: Knockcronal 2021, Plate 4.1
    reading: Risk to the works and their staff is reported apart from risk to the environment.
    table:
      - {when: {works_risk: {from: 1, up_to: 4}}, value: Negligible}
      - {when: {works_risk: {from: 5, up_to: 10}}, value: Low}
      - {when: {works_risk: {from: 11, up_to: 16}}, value: Medium}
      - {when: {works_risk: {from: 17}}, value: High}

controls:
  safe_working:
    when: works_rating >= "Medium"
    text: Protect staff with a safe system of work that includes movement monitoring and rules for stopping.

probes:
  [fos_drained, fos_drained_upper, fos_undrained_loaded, fos_min, stability,
   critical_strength_kpa, required_strength_kpa, allowable_surcharge_kpa]

cells:
  size_m: 25
  drain_reach_m: 25
  facets: true
  reading: >-
    Facets are made of whole cells. The published method rates risk only in source zones. Elsewhere a cell takes the worst
    receptor on its path within the last runout zone, with no allowance for thinning.

buffers:
  susceptible:
    title: Peat at Moderate likelihood or higher
    when: peat_depth_m > 0 and likelihood >= 3
    colour: "#8c6d31"
    action: Works here are a source zone, and need a runout assessment
    source: Knockcronal 2021, section 5.3.1

runout:
  source_when: likelihood >= 3
  zones:
    - {to_m: 50, reached_percent: 100}
    - {to_m: 100, reached_percent: 87}
    - {to_m: 250, reached_percent: 56}
    - {to_m: 500, reached_percent: 44}
  stall_thickness_m: 0.2
  unreached_consequence: 1
  source: Knockcronal 2021, section 5.3
  reading: The source draws its paths by hand. Here they follow the terrain, and the zone in which debris stalls counts as reached.

report:
  cases: [fos_drained, fos_drained_upper, fos_undrained_loaded]
  columns: [susceptibility, likelihood, consequence, works_rating]
  maps: [fos_drained, likelihood, works_rating]
  matrix: {rows: consequence, columns: likelihood}
  sweep: {parameter: water_table_ratio, values: [0, 0.25, 0.5, 0.75, 1], steps: [fos_drained]}

examples:
  - name: Moderate likelihood with a consequence of 2
    source: Knockcronal 2021, section 5.3
    given: {likelihood: 3, consequence: 2}
    expect: {risk: 6, rating: Low}
  - name: Moderate likelihood where no receptor is reached
    source: Knockcronal 2021, section 5.3
    given: {likelihood: 3, consequence: 1}
    expect: {risk: 3, rating: Negligible}
  - name: Moderate likelihood with a consequence of 5
    source: Knockcronal 2021, section 5.3.1
    given: {likelihood: 3, consequence: 5}
    expect: {risk: 15, rating: Medium, works_rating: Medium}
  - name: Floating track on 2.5 degrees
    source: Knockcronal 2021, section 4.2.3
    given: {undrained_strength_kpa: 5, effective_cohesion_kpa: 4, peat_depth_m: 1, slope_deg: 2.5}
    expect: {fos_drained: 9.1, fos_undrained_loaded: 3.4}
  - name: Floating track on 5 degrees
    source: Knockcronal 2021, section 4.2.3
    given: {undrained_strength_kpa: 5, effective_cohesion_kpa: 4, peat_depth_m: 1, slope_deg: 5}
    expect: {fos_drained: 4.6, fos_undrained_loaded: 1.7}
