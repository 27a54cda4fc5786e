format: 1
id: broken
version: 1.0.0
title: Broken
extends: ft-5-level
steps:
  impact_rating: {title: Impact, formula: 5}
