# yaml-language-server: $schema=../../schemas/site.schema.json
# The inputs are typed to the precision at which they were published. The published results are in submitted/.
format: 1
name: White Hill Wind Farm
crs: EPSG:2157
rules: ft-5-level

project:
  place: Co. Carlow
  notice: >-
    A worked example recomputed from published figures: those of Fehily Timoney's 2022 geotechnical and peat
    stability report for White Hill Wind Farm. It is not that firm's work, and not an assessment of the ground
    as it is today.

parameters:
  undrained_strength_kpa: 8

defaults:
  sensitive_area: false

locations: locations.csv
register: register.csv
probes: probes.csv      # along the tracks

sections:
  development: >-
    The 2022 proposal was for seven turbines, 185 m to the tip, on about 2.55 km² some 4 km west of
    Old Leighlin. It also took in a substation and about 15 km of buried cable to the grid.

submitted:
  - {file: submitted/stability.csv, rows: locations, title: "Tables 7.3 and 7.4, factors of safety"}
  - {file: submitted/summary.csv, rows: locations, title: "Table 8.2, summary of the register"}
  - {file: submitted/register-headings.csv, rows: locations, title: "Appendix B, factors of safety on the register sheets"}
  - {file: submitted/register.csv, rows: factors, title: "Appendix B, register sheets"}
  - {file: submitted/probes.csv, rows: probes, title: "Appendix C, factors of safety at probes"}

audit_note: >-
  The submitted figures were extracted from the published PDF by machine, so a difference may be the
  fault of the extraction and not of the report.
