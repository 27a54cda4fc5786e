format: 1
id: broken
version: 1.0.0
title: Broken
extends: ft-5-level
steps:
  impact:
    table:
      - {when: {watercourse_distance_m: {above: 50}}, value: 1}
      - {when: {watercourse_distance_m: {up_to: 50}, sensitive_area: false}, value: 4}
