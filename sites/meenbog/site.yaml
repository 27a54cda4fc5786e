# yaml-language-server: $schema=../../schemas/site.schema.json
# The inputs are typed to the precision at which they were published. The published results are in submitted/.
format: 1
name: Meenbog Wind Farm
crs: EPSG:29902
rules: agec-4-level

project:
  place: Co. Donegal
  notice: >-
    A worked example recomputed from published figures: those of AGEC's 2017 peat stability assessment
    for Meenbog Wind Farm. It is not that firm's work, and not an assessment of the ground as it is today.

parameters:
  undrained_strength_kpa: 5

locations:
  - locations.csv
  # These add the assessor's judgement to rows of the table.
  - id: T3
    overrides: &deep_peat
      control_required: {value: true, reason: "The peat is deep, so controls are required whatever the rating."}
  - {id: T5, overrides: *deep_peat}
  - id: T7
    overrides: &near_stream
      control_required: {value: false, reason: "The rating comes from the nearby stream, not from the state of the ground."}
  - {id: T9, overrides: *near_stream}
  - {id: T12, overrides: *near_stream}
  - {id: T18, overrides: *near_stream}

register: register.csv

# The source uses the id T3-SS twice. 110 probes have no position, as a page is missing from the extracted text.
probes: probes.csv

sections:
  development: >-
    The 2017 proposal was for 19 turbines about 8 km south-west of Ballybofey. It also took in new and
    upgraded roads, a substation, a met mast, construction compounds and borrow pits.

submitted:
  - {file: submitted/stability.csv, rows: locations, title: "Tables 4 and 5, factors of safety"}
  - {file: submitted/summary.csv, rows: locations, title: "Table 7, summary of the register"}
  - {file: submitted/register-headings.csv, rows: locations, title: "Appendix B, factors of safety on the register sheets"}
  - {file: submitted/register.csv, rows: factors, title: "Appendix B, register sheets"}
  - {file: submitted/probes.csv, rows: probes, title: "Appendix C, factors of safety at probes"}

audit_note: >-
  The submitted figures were extracted from the published PDF by machine, so a difference may be the
  fault of the extraction and not of the report.
