# The second scenario of Jia, Zhang, Wu and Wang (2018): two sources, each 8 m from the centre of
# the wall and off its axis.
#     panscope field field-two-sources.yaml -o two-sources
version: 1
name: two sources
candidates:
  plane: {centre: [0, 0, 0], size: [3, 3], count: [25, 25]}
zone: {centre: [0, 0, 1.5], size: [1, 1, 1], points: [5, 5, 5], check_points: [50, 50, 50]}
sources:  # the square roots of 28 and 32
  - {position: [5.291502622, 0, -6], amplitude: 5.656854249}
  - {position: [0, 5.291502622, -6], amplitude: 5.656854249}
select:
  count: 25
  frequency: 800
  methods: [admm-lasso, cd-lasso, cmp, svd, uniform, exchange]
max_power: [0.3, 2]
frequencies: {from: 200, to: 2000, step: 100}
