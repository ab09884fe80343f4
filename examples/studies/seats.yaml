# How the methods hold up when the listener turns, or sits off the centre. Metrics only:
#   panscope run seats.yaml -o results
name: seats
layouts: [5.1, 7.1.4, 22.2]
methods: [vbap, vbip, "mdap:spread=30"]
trajectories: [circle]
listeners:
  # Without "hrtf:" this is the KEMAR set. "hrtf: heads/*.sofa" takes a whole folder of heads.
  - yaw: [0, 30]
    seat: [[0, 0], [0, 0.3], [-0.3, 0]]
steps: 120
