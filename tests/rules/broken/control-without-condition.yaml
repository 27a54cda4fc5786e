format: 1
id: broken
version: 1.0.0
title: Broken
extends: ft-5-level
controls:
  fence: {when: peat_depth_m, text: Fence it off.}
