"""The binaural cues of a response, straight from their definitions, in double precision."""

import numpy as np

OCTAVES = [125 * 2**i for i in range(8)]
ERB_CENTRES = (10 ** (np.arange(3, 40) / 21.4) - 1) / 0.00437


def onset(responses):
    """The first frame at which any of the rows comes within 20 dB of its own peak."""
    rows = np.abs(responses).reshape(-1, responses.shape[-1])
    return min(int(np.argmax(row >= row.max() / 10)) for row in rows if row.max() > 0)


def spectra(ears, rate):
    size = 2 ** int(np.ceil(np.log2(ears.shape[1] + rate)))
    return np.fft.rfft(ears.astype(float), size), np.fft.rfftfreq(size, 1 / rate)


def octave(frequencies, centre):
    ratio = np.maximum(frequencies, 1e-3) / centre
    return 1 / (1 + (np.sqrt(2) * (ratio - 1 / ratio)) ** 6)


def itd_us(bins, frequencies, rate):
    cross = np.conj(bins[0]) * bins[1] / (1 + (frequencies / 1000) ** 8)
    lags = np.arange(-int(rate // 1000), int(rate // 1000) + 1)
    lag_s = lags[np.argmax(np.fft.irfft(cross)[lags])] / rate
    omega = 2 * np.pi * frequencies
    for _ in range(3):
        turned = cross * np.exp(1j * omega * lag_s)
        lag_s -= np.sum(omega * turned.imag) / abs(np.sum(omega**2 * turned.real))
    return np.clip(lag_s * 1e6, -1000, 1000)


def cues(ears, rate, onset_frame=None):
    """The cue columns of `ears[2, frames]`."""
    bins, frequencies = spectra(ears, rate)
    values = {}
    for centre in OCTAVES:
        if centre <= 0.4 * rate:
            left, right = np.abs(bins) ** 2 @ octave(frequencies, centre)
            values[f"ild_{centre}_db"] = 10 * np.log10(left / right)
    values["ild_db"] = np.mean(list(values.values()))
    values["itd_us"] = itd_us(bins, frequencies, rate)
    end = (onset(ears) if onset_frame is None else onset_frame) + round(0.08 * rate)
    bins, frequencies = spectra(ears[:, :end], rate)
    fine = 8  # lags to a frame
    lags = np.arange(-int(fine * rate // 1000), int(fine * rate // 1000) + 1)
    peaks = []
    for centre in (500, 1000, 2000):
        weights = octave(frequencies, centre)
        left, right = np.fft.irfft(np.abs(bins) ** 2 * weights)[:, 0]
        cross = np.conj(bins[0]) * bins[1] * weights
        correlation = fine * np.fft.irfft(cross, fine * 2 * (len(cross) - 1))[lags]
        peaks.append(np.abs(correlation).max() / np.sqrt(left * right))
    values["iacc_e3"] = np.mean(peaks)
    return values


def erb_levels_db(ears, rate):
    """Both ears' mean power gain in each gammatone band."""
    bins, frequencies = spectra(ears, rate)
    width = 1.019 * 24.7 * (1 + 0.00437 * ERB_CENTRES)
    weights = (1 + ((frequencies[:, None] - ERB_CENTRES) / width) ** 2) ** -4
    return 10 * np.log10((np.abs(bins) ** 2).sum(0) @ weights / weights.sum(0))
