# What the guidance expects of an assessment, whatever its methodology. `peatrisk validate` and the report check a
# site against this file. Nothing here changes a rating.
format: 1
title: Scottish Government guidance, 2017
reference: >-
  Scottish Government (2017). Peat Landslide Hazard and Risk Assessments: Best Practice Guide for Proposed
  Electricity Generation Developments, second edition.

peat_m: 0.5            # peat is deeper than this
deep_peat_m: 1.0
slope_deg: 2           # an assessment is needed where works stand on peat and slopes are steeper than this

# A part is there when the site has any of `any_of`: one of its own keys, one of its `sections`, or `ratings`
# (every location rated) or `grid` (risk mapped over the site).
parts:
  - title: Character of the peatland
    any_of: [sections.ground_conditions, sections.geology, sections.topography, von_post, trial_pits]
    advice: Describe the peat under sections.ground_conditions.
  - title: Past and present instability
    any_of: [sections.previous_failures, sections.walkover]
    advice: Describe it under sections.previous_failures and sections.walkover.
  - title: Likelihood of a slide
    any_of: [ratings, grid]
    advice: Give every location what the pack needs to rate it.
  - title: Receptors
    any_of: [sections.receptors, receptors]
    advice: Describe them under sections.receptors, or map them.
  - title: Risk across the whole site
    any_of: [grid]
    advice: Give probes with positions, a terrain model and the layers that the pack needs.

probing:
  site_spacing_m: 100
  footprint_spacing_m: 10
  track_spacing_m: 50
  track_offset_m: 10
  # The rest are peatrisk's own. Ground counts as probed within this share of the spacing from a probe: on a true
  # grid no point is farther than 0.71 of it.
  reach: 0.75
  enough_percent: 95       # of the ground, for a check to be met
  location_radius_m: 15    # stands for the footprint of a location that has no outline

strength:
  # A vane tests the deepest peat if it goes at least this share of the greatest probed depth. peatrisk's own.
  deepest_share: 0.75
  failures:
    - {name: Derrybrien, kpa: 2.5, source: Back-analysed from the slide of 2003}

# Ranges from the literature as two submitted assessments compile them, to set beside a site's own parameters.
published:
  undrained_strength_kpa: {from: 4, to: 30, source: "Knockcronal 2021, Table 4-2"}
  unit_weight_kn_m3: {from: 10.1, to: 10.8, source: "Knockcronal 2021, Table 4-1"}
  effective_cohesion_kpa: {from: 1.1, to: 10, source: "Meenbog 2017, Table 2"}
  friction_angle_deg: {from: 21.6, to: 43, source: "Meenbog 2017, Table 2"}
