format: 1
id: broken
version: 1.0.0
title: Broken
extends: ../../../rules/ft-5-level.yaml
