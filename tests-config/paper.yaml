# yaml-language-server: $schema=../dist/mushrakit.schema.json
# The design of the listening test in Mokrý, Hrdlička and Rajmic, "Reviving Etter method for autoregressive inpainting".
# Put mono excerpts of 6 to 7 s from the EBU SQAM recordings into sqam/, beside this file. For a whole track, write
# { id: violin, file: sqam/TRACK.wav, startSec: 1, durationSec: 7 }.
id: paper
title: Filling gaps in music
seed: 1
excerpts:
  - sqam/violin.wav
  - sqam/clarinet.wav
  - sqam/piano.wav
gaps:
  lengthsMs: [20, 50, 80]
  count: 10
methods: [etter, extrapolation, janssen, janssen-rect, aspain-mod]
anchors: [gapped]
screening: { rule: 7of9 }
