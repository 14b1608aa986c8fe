# yaml-language-server: $schema=../dist/mushrakit.schema.json
# The objective experiment of Mokrý, Hrdlička and Rajmic, "Reviving Etter method for autoregressive inpainting":
# each autoregressive method over orders and estimators. Run it with "mushrakit evaluate".
id: sweep
title: Autoregressive methods by order and estimator
# The paper uses EBU SQAM recordings. These synthesised pieces need no download; name your own files in their place.
excerpts:
  - synth: bowed
  - synth: reed
  - synth: keys
gaps:
  lengthsMs: [20, 50, 80]
  count: 10
methods:
  - { method: etter, order: &orders [256, 512, 1024, 2048, 3072], estimator: [burg, lpc] }
  - { method: etter-plc, order: *orders, estimator: [burg, lpc] }
  - { method: extrapolation, order: *orders, estimator: [burg, lpc] }
  - { method: janssen, order: *orders, estimator: [burg, lpc] }
compare:
  - [{ id: etter, estimator: burg }, { id: etter, estimator: lpc }]
  - [{ id: etter, estimator: burg }, { id: etter-plc, estimator: burg }]
  - [{ id: etter, estimator: burg }, { id: extrapolation, estimator: burg }]
