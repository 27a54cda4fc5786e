format: 1
id: client
version: 1.0.0
title: A client's variant
extends: ft-5-level
parameters:
  surcharge_kpa: {default: 20}
