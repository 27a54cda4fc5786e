# yaml-language-server: $schema=../../schemas/rules.schema.json
# The ratings and actions of the Scottish guidance, which natural-power and east-point-geo share.
format: 1
id: guidance-ratings
version: 1.0.0
title: Ratings of the Scottish guidance

scales:
  rating:
    - {name: Negligible, colour: "#e3f0f6", acceptable: true, action: "Proceed, with monitoring"}
    - {name: Low, colour: "#efcb55", acceptable: true, action: "Proceed, pending further investigation"}
    - {name: Medium, colour: "#ee8a2d", acceptable: false, action: Proceed only if the risk can be brought down to Low}
    - {name: High, colour: "#9e1b32", acceptable: false, action: Avoid the location}

steps:
  rating:
    title: Risk rating
    scale: rating
    source: Scottish Government 2017, as in Carnbuck 2022, Table 1.5, and Knockcronal 2021, Plate 4.1
    table:
      - {when: {risk: {from: 1, up_to: 4}}, value: Negligible}
      - {when: {risk: {from: 5, up_to: 10}}, value: Low}
      - {when: {risk: {from: 11, up_to: 16}}, value: Medium}
      - {when: {risk: {from: 17}}, value: High}
  control_required:
    title: Control required
    formula: rating >= "Medium" or stability >= "Marginal"
    residual: false
    source: Scottish Government 2017, as in Carnbuck 2022, Table 1.5
    reading: A slope that is marginal or unstable needs control whatever its rating, which is peatrisk's own addition.

# The measures, zones and their conditions are peatrisk's own, and follow common practice on peat.
controls:
  investigate:
    when: peat_depth_m > 0 and rating >= "Low"
    text: Investigate the ground further before detailed design, and reassess.
  drainage:
    when: peat_depth_m > 0
    text: Keep existing drainage working, and inspect the ground during and after the works.
  reduce:
    when: control_required
    text: Move or redesign the works to bring the risk down before they start.
  low_stability:
    when: stability >= "Marginal"
    text: Place no fill, spoil or plant on the peat until a site-specific analysis shows that it can carry them.

buffers:
  high_risk:
    title: Peat at Medium or High risk
    when: peat_depth_m > 0 and rating >= "Medium"
    colour: "#ee8a2d"
    action: Avoid, or bring the risk down to Low first
    source: peatrisk's own condition, from the actions of the guidance
