speakers:
- {channel: 0, names: [M+030, L], position: {az: 28, el: 1, r: 2}}
- {channel: 1, names: M-030}
- {channel: 3, names: LFE1, gain_linear: 0.5}
