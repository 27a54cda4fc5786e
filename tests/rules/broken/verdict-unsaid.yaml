format: 1
id: broken
version: 1.0.0
title: Broken
inputs:
  depth: {title: X, range: {from: 0}}
steps:
  rating: {title: Rating, scale: grade, formula: '"Low"'}
scales:
  grade: [{name: Low}]
