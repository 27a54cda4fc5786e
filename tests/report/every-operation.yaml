# An invented pack with none of the usual names, which uses every operator and function.
format: 1
id: every-operation
version: 1.0.0
title: Every operation
parameters:
  r: {title: "=1+1", range: {from: 0}, default: 2}
  a1: {title: Switch, type: boolean, default: true}
inputs:
  u: {title: First, optional: true}
  v: {title: Second, optional: true}
  wet: {title: Wet, type: boolean, optional: true}
  cover: {title: Cover, scale: cover, optional: true}
  wear: {title: Wear, scale: wear, optional: true}
  gap: {title: Gap, range: {from: 0}, optional: true}
scales:
  cover: [{name: "Bare"}, {name: "B*"}, {name: '<5% "moss"'}]
  wear: [{score: 1, name: slight}, {score: 4, name: heavy}]
  verdict:
    - {name: Calm, colour: "#e3f0f6", acceptable: true}
    - {name: Uneasy, colour: "#ee8a2d", acceptable: false}
    - {name: Dire, colour: "#6b0f24", acceptable: false}
steps:
  ratio: {title: Ratio, formula: u / v}
  other: {title: Other ratio, formula: v / (u - 2)}
  plus: {title: Plus, formula: ratio + other}
  minus: {title: Minus, formula: ratio - other - (u - v)}
  times: {title: Times, formula: ratio * other * r}
  over: {title: Over, formula: ratio / (other + 0)}   # the engine has a negative zero, and a spreadsheet none
  power: {title: Power, formula: u ^ v}
  endless: {title: Endless power, formula: abs(ratio) ^ other}
  signs: {title: Signs, formula: -u ^ 2 + (-wear) ^ 3 + 2 ^ wear ^ 0.5}
  sine: {title: Sine, formula: sin(90 * ratio)}
  cosine: {title: Cosine, formula: cos(45 * u)}
  tangent: {title: Tangent, formula: tan(45 * u) + tan(10 * wear)}
  root: {title: Root, formula: sqrt(ratio) + sqrt(wear)}
  logarithm: {title: Logarithm, formula: ln(ratio)}
  growth: {title: Growth, formula: exp(ratio)}
  whole: {title: Whole, formula: floor(ratio)}
  least: {title: Least, formula: "min(u, v, unbounded)"}
  most: {title: Most, formula: "max(u, ratio)"}
  total: {title: Total, formula: "sum(u, ratio, other) + sum(wear, 1)"}
  all: {title: Product, formula: "product(u, ratio) - product(wear, 2)"}
  both: {title: Both, formula: u > 0 and v <= 1 and a1}
  either: {title: Either, formula: u >= 2 or v < 0 or wet}
  neither: {title: Neither, formula: not (u == v or u != 2)}
  counted: {title: Counted, formula: (u > v) + wet + (0 < u < 3)}
  chosen: {title: Chosen, formula: "if(wet, u, if(cover >= 'B*', v, wear == 'heavy'))"}
  thicker: {title: Thicker, formula: "max(cover, 'B*')"}
  near:
    title: Near
    source: Invented
    table: [{when: {gap: {below: 5}}, value: true}, {when: {gap: {from: 5}}, value: false}]
  room:
    title: Room
    source: Invented
    worse: lower
    table:
      - {when: {gap: {up_to: 10}, wet: true}, value: 3}
      - {when: {gap: {up_to: 10}, wet: false}, value: 1}
      - {when: {gap: {above: 10}}, value: 2}
  verdict:
    title: Verdict
    scale: verdict
    source: Invented
    table:
      - {when: {cover: [Bare, "B*"], room: {from: 2}}, value: Calm}
      - {when: {cover: [Bare, "B*"], room: {below: 2}}, value: Uneasy}
      - {when: {cover: '<5% "moss"'}, value: Dire}
