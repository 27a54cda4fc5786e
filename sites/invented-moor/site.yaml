# yaml-language-server: $schema=../../schemas/site.schema.json
# Everything here is invented, to show every kind of data. make.py writes the data files.
# It holds observations for all four shipped packs: try `peatrisk assess . --rules natural-power`.
format: 1
name: Invented Moor Wind Farm
crs: EPSG:2157
rules: east-point-geo

project:
  place: An invented moor
  reference: EXAMPLE-001
  notice: >-
    An invented example. The ground, the survey and the wind farm are all made up, and its coordinates
    describe no real place.

document:
  date: 21 December 2026
  revisions:
    - {revision: A, date: 21 December 2026, description: First draft}

parameters:
  undrained_strength_kpa: 6

# For tracks and cells, and for any location that neither the table nor a layer covers.
defaults:
  development_impact: 2
  factors:
    # agec-4-level and ft-5-level
    sub_peat_water_flow: 1
    surface_water_flow: 2
    previous_failures: 0
    vegetation: 2
    slope_shape: 1
    soft_clay_at_base: 0
    mechanically_cut_peat: 0
    quaking_peat: 0
    bog_pools: 0
    other: 0
    # natural-power
    cracking: none
    groundwater: none
    surface_hydrology: few
    previous_instability: none
    land_management: none
    # east-point-geo
    substrate: unknown
    geomorphology: planar
    forestry: none
    land_use: grazing

# Depths come from the probes, slopes from the terrain and distances from the watercourses.
locations:
  - locations.csv
  - id: T3
    note: In the wet flush, over very soft clay.
    factors:
      drainage: {score: along_contour, residual: downslope, note: Two old drains cross the slope}
      surface_hydrology: {score: many, residual: few, note: The flush is fed from upslope}
    controls:
      - Before work starts, replace the drains that cross the slope with ones that run down it.
  - id: T4
    note: On a pocket of deep peat where the slope steepens.

probes: probes.csv
terrain: dtm.tif
boundary: boundary.geojson
watercourses: watercourses.geojson
tracks: tracks.geojson
footprints: footprints.geojson
drains: drains.geojson
sensitive_areas: sensitive-areas.geojson
receptors: receptors.geojson
barriers: barriers.geojson
factor_maps: ground.geojson

uncertainty:
  samples: 500
  distributions:
    undrained_strength_kpa: {distribution: lognormal, sd: 2}
    peat_depth_m: {distribution: kriging}

vanes: vanes.csv
von_post: von-post.csv
trial_pits: trial-pits.csv

hazards:
  - hazard: Slide in the wet flush
    cause: Excavation across the slope cuts the support of peat that lies on soft clay
    where: T3 and the west spur
    consequence: Debris on the hay meadow and in the river
    control: Drain first, dig in short bays, and fill each with rock on the same day
  - hazard: Failure of deep peat under load
    cause: Fill or plant is placed on the pocket of deep peat
    where: T4
    consequence: Harm to staff, and debris in the reserve and the water intake
    control: Move the turbine off the pocket
  - hazard: Collapse of an excavation
    cause: Steep sides in wet, well-rotted peat
    where: T2 and T5
    consequence: Harm to staff, and delay
    control: Support the sides with a ring of rock before digging

foundations:
  - {location: T1, type: Gravity base, depth_m: 3, note: On dense gravel}
  - {location: T2, type: Piled}
  - {location: T3, type: Gravity base, depth_m: 3, note: Dig out the soft clay}
  - {location: T4, type: Piled, note: To be reviewed once the turbine is moved}
  - {location: T5, type: Piled}
  - {location: T6, type: Gravity base, depth_m: 3, note: On dense gravel}

photographs:
  - {file: photo.png, caption: A drawing of a probe in a peat bank}

sections:
  development: >-
    Six turbines, a substation and a construction compound are proposed. A spine track leaves the public road
    on the west side and follows the ridge, with three spurs.
  topography: >-
    A broad ridge runs from west to east across the north of the site. Its south flank falls about 55 m to the
    Invented River, and is cut by one gully.
  geology: >-
    Blanket peat lies on gravel derived from schist. Rock shows at three crags, and very soft clay lies under the
    peat at T3.
  hydrology: >-
    The Invented River flows east through a nature reserve, where there is a water intake. Gully Burn joins it
    from the north. Six old drains cross the moor.
  land_use: Most of the moor is grazed. Peat has been cut by machine around T6, and the south-west corner is planted.
  previous_failures: No slide is recorded. There are a few old cracks and scars in the wet flush.
  walkover: The summit bog has pools, and quakes in places. The flush around T3 is wet underfoot.
  ground_conditions: >-
    The peat is deepest on the ridge, where some probes did not reach its base, and thins towards the river.
    A pocket of deep peat lies on the slope at T4. It is fibrous near the surface and more decomposed with depth.
  receptors: >-
    Below the works lie the river, its reserve and water intake, a hay meadow and a farmhouse. A stone bank
    stands below the compound.
