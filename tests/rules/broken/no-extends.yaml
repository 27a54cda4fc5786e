format: 1
id: broken
version: 1.0.0
title: Broken
parameters:
  surcharge_kpa: {default: 20}
