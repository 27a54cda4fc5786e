format: 1
id: broken
version: 1.0.0
title: Broken
extends: ft-5-level
parameters:
  surcharge_kpa: 20
