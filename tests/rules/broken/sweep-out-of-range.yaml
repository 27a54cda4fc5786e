format: 1
id: broken
version: 1.0.0
title: Broken
extends: ft-5-level
report:
  sweep: {parameter: water_table_ratio, values: [0, 50], steps: [fos_drained]}
