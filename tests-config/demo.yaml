# yaml-language-server: $schema=../dist/mushrakit.schema.json
# The test behind "npm start". Its excerpts are synthesised, so it needs no recordings.
id: demo
title: Filling gaps in music
seed: 1
excerpts:
  - synth: bowed
  - synth: reed
  - synth: keys
gaps:
  lengthsMs: [20, 50, 80]
  count: 6
methods: [etter, etter-plc, extrapolation, janssen, janssen-hann, janssen-rect, aspain, aspain-mod]
anchors: [gapped]
screening: { rule: 7of9 }
questionnaire:
  - { name: headphones, label: Which headphones did you use? }
  - {
      name: experience,
      label: Have you taken a listening test before?,
      type: likert,
      choices: [Never, Once or twice, Often],
    }
