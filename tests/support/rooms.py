"""Synthetic BRIR sets, whose responses a test knows exactly."""

import numpy as np
import soundfile

RING = {"M+030": 30, "M-030": -30, "M+000": 0, "M+110": 110, "M-110": -110}
RING_CHANNELS = [0, 1, 2, 4, 5]  # of 0+5+0


def write_ring(folder, frames, rate=48000):
    """Writes set.csv for 0+5+0, and returns its responses as [loudspeaker, ear, frame]."""
    random = np.random.default_rng(frames)
    responses = 0.02 * random.standard_normal((len(RING), 2, frames))
    responses *= np.exp(-4 * np.arange(frames) / frames)
    responses[:, :, :60] = 0
    lines = ["label,azimuth,elevation,file"]
    for response, (label, azimuth) in zip(responses, RING.items()):
        side = np.sin(np.radians(azimuth))
        response[0, 40 - round(15 * side)] += 0.8 + 0.4 * side
        response[1, 40 + round(15 * side)] += 0.8 - 0.4 * side
        soundfile.write(folder / f"{label}.wav", response.T, rate, "FLOAT")
        lines.append(f"{label},{azimuth},0,{label}.wav")
    (folder / "set.csv").write_text("\n".join(lines) + "\n")
    return responses.astype(np.float32).astype(float)


def error_db(signal, expected):
    assert signal.shape == expected.shape, (signal.shape, expected.shape)
    return 10 * np.log10(np.sum((signal - expected) ** 2) / np.sum(expected**2) + 1e-30)
