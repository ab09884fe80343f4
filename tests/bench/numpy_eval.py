"""The peer of `panscope eval`: batched, in the frequency domain, in float32, on all cores.

usage: numpy_eval.py GAINS.npy OUT.npy WAV...    gains as [direction, loudspeaker]

It is handed the gains, and finds only ITD, the octave ILDs and IACC_E3.
"""

import sys

import numpy as np
import scipy.fft
import soundfile

BATCH = 128


def octave(frequencies, centre):
    ratio = np.maximum(frequencies, 1e-3) / centre
    return 1 / (1 + (np.sqrt(2) * (ratio - 1 / ratio)) ** 6)


class Spectra:
    """Responses as [ear, real or imaginary, loudspeaker, bin], so that mixing is one product."""

    def __init__(self, responses, rate, padding):
        size = scipy.fft.next_fast_len(responses.shape[2] + padding, real=True)
        bins = scipy.fft.rfft(responses, size).transpose(1, 0, 2)
        self.parts = np.ascontiguousarray(np.stack([bins.real, bins.imag], axis=1))
        self.frequencies = scipy.fft.rfftfreq(size, 1 / rate)

    def lag_matrices(self, weights, lags_s):
        """From the bins that matter of a cross-spectrum to a weighted correlation."""
        end = np.flatnonzero(weights > 1e-5)[-1] + 1
        phases = 2 * np.pi * np.outer(self.frequencies[:end], lags_s)
        return [np.float32(weights[:end, None] * part) for part in (np.cos(phases), -np.sin(phases))]

    def mix(self, gains, weights, correlations):
        (a, b), (c, d) = gains @ self.parts
        end = max(len(cosines) for cosines, _ in correlations)
        real = a[:, :end] * c[:, :end] + b[:, :end] * d[:, :end]
        imaginary = a[:, :end] * d[:, :end] - b[:, :end] * c[:, :end]
        for part in a, b, c, d:
            np.square(part, out=part)
        a += b
        c += d
        return a @ weights, c @ weights, [real[:, :len(cosines)] @ cosines + imaginary[:, :len(sines)] @ sines
                                          for cosines, sines in correlations]


def summit(values):
    """The place and the height of each row's highest inner value, by a parabola."""
    rows, place = np.arange(len(values)), 1 + np.argmax(values[:, 1:-1], axis=1)
    before, at, after = (values[rows, place + shift] for shift in (-1, 0, 1))
    offset = np.clip((before - after) / (2 * (before - 2 * at + after)), -0.5, 0.5)
    return place + offset, at + offset * (after - before) / 4


def main(gains_path, out_path, *files):
    gains = np.load(gains_path)
    rate = soundfile.info(files[0]).samplerate
    responses = np.stack([soundfile.read(file, dtype="float32")[0].T for file in files])
    magnitudes = np.abs(responses)
    onset = np.argmax(magnitudes >= magnitudes.max(axis=2, keepdims=True) / 10, axis=2).min()
    whole = Spectra(responses, rate, 2048)
    early = Spectra(responses[:, :, :onset + round(0.08 * rate)], rate, 512)
    most_lag = rate // 1000 + 1
    lags_s = np.arange(-most_lag, most_lag + 1) / rate
    octaves = np.float32([octave(whole.frequencies, 125 * 2**i) for i in range(8)]).T
    early_octaves = np.float32([octave(early.frequencies, centre) for centre in (500, 1000, 2000)]).T
    low_pass = [whole.lag_matrices(1 / (1 + (whole.frequencies / 1000) ** 8), lags_s)]
    band_passes = [early.lag_matrices(weights, lags_s) for weights in early_octaves.T]
    cues = np.empty((len(gains), 10), np.float32)
    for start in range(0, len(gains), BATCH):
        batch, out = gains[start:start + BATCH], cues[start:start + BATCH]
        left, right, (correlation,) = whole.mix(batch, octaves, low_pass)
        out[:, 0] = (summit(correlation)[0] - most_lag) / rate * 1e6
        out[:, 1:9] = 10 * np.log10(left / right)
        left, right, correlations = early.mix(batch, early_octaves, band_passes)
        heights = np.transpose([summit(np.abs(values))[1] for values in correlations])
        out[:, 9] = np.mean(heights / np.sqrt(left * right), axis=1)
    np.save(out_path, cues)


main(*sys.argv[1:])
