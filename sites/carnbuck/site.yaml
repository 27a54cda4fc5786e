# yaml-language-server: $schema=../../schemas/site.schema.json
# The inputs are typed to the precision at which they were published. The published results are in submitted/.
format: 1
name: Carnbuck Wind Farm
rules: natural-power

project:
  place: Co. Antrim
  notice: >-
    A worked example recomputed from published figures: those of Natural Power's 2022 peat slide risk assessment
    for Carnbuck Wind Farm. It is not that firm's work, and not an assessment of the ground as it is today.

# The source gives no positions and no distances, so each distance is the band that its environmental impact implies.
# Depths, slopes and strengths are those of its stability table (Table 3.1).
locations:
  - locations.csv
  - id: Control Building and Energy Storage
    note: The source gives no strength here. 15 kPa is assumed, the lowest that it uses at a turbine.

sections:
  development: >-
    The 2022 proposal was for up to 12 turbines. It also took in crane hardstands, access tracks and their
    water crossings, buried cables and a substation.

# The summary's rating after mitigation is the assessor's judgement, so it is not listed for checking.
submitted:
  - {file: submitted/stability.csv, rows: locations, title: "Table 3.1, factors of safety"}
  - {file: submitted/risk-sheets.csv, rows: locations, title: "Table 4.1, risk sheets"}
  - {file: submitted/summary.csv, rows: locations, title: "Table 4.2, summary"}

audit_note: >-
  The submitted figures were extracted from the published PDF by machine, so a difference may be the
  fault of the extraction and not of the report.
