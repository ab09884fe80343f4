# The first scenario of Jia, Zhang, Wu and Wang (2018): one source, 8 m behind a wall of candidates.
#     panscope field field-one-source.yaml -o one-source
version: 1
name: one source
candidates:
  plane: {centre: [0, 0, 0], size: [3, 3], count: [25, 25]}
zone: {centre: [0, 0, 1.5], size: [1, 1, 1], points: [5, 5, 5], check_points: [50, 50, 50]}
sources:
  - {position: [0, 0, -8], amplitude: 8}
select:
  count: 25
  frequency: 800
  methods:
    - admm-lasso
    - admm-lasso:lambda=0.021:rho=1
    - cd-lasso
    - cmp
    - svd
    - uniform
    - exchange
max_power: [0.3, 2]
frequencies: {from: 200, to: 2000, step: 100}
