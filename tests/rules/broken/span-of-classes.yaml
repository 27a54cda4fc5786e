format: 1
id: broken
version: 1.0.0
title: Broken
extends: ft-5-level
steps:
  y:
    title: Y
    source: A book
    table:
      - {when: {stability: {from: 1}}, value: 1}
