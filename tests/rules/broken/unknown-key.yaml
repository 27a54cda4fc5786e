format: 1
id: broken
version: 1.0.0
title: Broken
inputs:
  x: {title: X, range: {from: 0}}
steps:
  y:
    title: Y
    formula: x
    unti: kPa
