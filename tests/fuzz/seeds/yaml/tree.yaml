version: 1
name: "a b"
base: &b {steps: 3, size: [1, .inf, -2.5e0]}
list:
  - <<: *b
    steps: 4
  - [*b, ~, yes]
text: |
  two
  lines
