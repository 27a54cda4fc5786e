format: 1
id: broken
version: 1.0.0
title: Broken
extends: east-point-geo
runout:
  zones:
    - {to_m: 100, reached_percent: 87}
    - {to_m: 50, reached_percent: 100}
