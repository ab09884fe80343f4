"""Gets a listener's impulse responses out of the program, by rendering impulses."""

import harness
import numpy as np
import soundfile


class Case(harness.Case):
    def render(self, *words):
        self.stderr = self.panscope("render", *words, "-o", "out.wav").stderr
        return soundfile.read(self.folder / "out.wav")[0].T

    def source(self, azimuth, elevation, *listener, rate=48000):
        """[2][frames] from the real source."""
        soundfile.write(self.folder / "impulse.wav", [0.25], rate, "FLOAT")
        return 4 * self.render("-m", "reference", "-d", f"{azimuth},{elevation}",
                               "-i", "impulse.wav", *listener)

    def loudspeaker(self, layout, azimuth, elevation, *listener, rate=48000):
        """[2][frames] from the loudspeaker in that direction; `layout` may be None."""
        soundfile.write(self.folder / "impulse.wav", [0.25], rate, "FLOAT")
        return 4 * self.render(*(["-l", layout] if layout else []), "-m", "nearest",
                               "-d", f"{azimuth},{elevation}", "-i", "impulse.wav", *listener)

    def assert_same(self, heard, expected):
        self.assertEqual(heard.shape, expected.shape)
        np.testing.assert_allclose(heard, expected, atol=3e-6 * abs(expected).max())


def spectrum(ears, frequencies_hz, rate=48000):
    frames = np.arange(ears.shape[-1])
    return ears @ np.exp(-2j * np.pi * np.outer(frames, frequencies_hz) / rate)
