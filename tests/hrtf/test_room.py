"""Poses and the simulated room, against geometry and against the definitions of room acoustics."""

import harness
import hearing
import numpy as np
import scipy.signal
import sofa

RATE = 44100


def t30_s(ears):
    """ISO 3382, on the energy of both ears."""
    decay = np.cumsum((ears ** 2).sum(0)[::-1])[::-1]
    level = 10 * np.log10(decay / decay[0] + 1e-30)
    span = np.flatnonzero((level < -5) & (level > -35))
    return -60 / np.polyfit(span / RATE, level[span], 1)[0]


class Poses(hearing.Case):
    def setUp(self):
        super().setUp()
        self.write("three.csv", "azimuth,elevation,distance\n0,0,3\n90,0,1.5\n180,0,4.5\n")

    def test_a_head_that_turns_left_hears_the_front_from_its_right(self):
        expected = self.source(-35, 0, rate=RATE)
        self.assert_same(self.source(0, 0, "--yaw", 35, rate=RATE), expected)
        self.assert_same(self.loudspeaker("5.1", 0, 0, "--yaw", 395, rate=RATE), expected)

    def test_a_seat_changes_direction_level_and_delay(self):
        seat = np.array([0.5, 1.0, 0])
        frequencies = np.array([60, 500, 4000, 12000])
        for azimuth, distance in (0, 3), (90, 1.5), (180, 4.5):
            path = sofa.cartesian([azimuth, 0, distance]) - seat
            length = np.linalg.norm(path)
            delay_s = (length - distance) / 343 + np.ceil(np.linalg.norm(seat) / 343 * RATE) / RATE
            centred = self.source(np.degrees(np.arctan2(path[1], path[0])) - 20, 0, rate=RATE)
            expected = (hearing.spectrum(centred, frequencies, RATE) * distance / length
                        * np.exp(-2j * np.pi * frequencies * delay_s))
            pose = "--seat", "0.5,1", "--yaw", 20
            heard = self.loudspeaker("three.csv", azimuth, 0, *pose, rate=RATE)
            np.testing.assert_allclose(hearing.spectrum(heard, frequencies, RATE), expected, rtol=5e-3)


class Room(hearing.Case):
    def test_t30_is_within_a_tenth_of_the_request(self):
        for room, rt60_s in [("bs1116", 0.22), ("shoebox:size=5x4.5x2.5:rt60=0.12", 0.12),
                             ("size=30x18x12:rt60=2", 2),
                             ("size=20x15x8:rt60=0.3", 0.3)]:
            with self.subTest(room):
                heard = self.loudspeaker("5.1", 30, 0, "--room", room, rate=RATE)
                self.assertAlmostEqual(t30_s(heard) / rt60_s, 1, delta=0.1)
                self.assertIn("simulated", self.stderr)
                self.assertNotIn("warning", self.stderr)

    def test_the_direct_sound_is_the_free_field_and_the_floor_comes_next(self):
        free = self.loudspeaker("5.1", 30, 0, rate=RATE)
        heard = self.loudspeaker("5.1", 30, 0, "--room", "bs1116", rate=RATE)
        heard[:, :free.shape[1]] -= free
        lag = (np.hypot(2, 2 * 1.2) - 2) / 343 * RATE
        first = [np.argmax(abs(ears[0]) > 0.1 * abs(ears[0]).max()) for ears in (free, heard)]
        self.assertAlmostEqual(first[1] - first[0], lag, delta=8)

    def test_the_tail_has_the_coherence_of_a_diffuse_field(self):
        """Two bare microphones a distance d apart have a coherence of sin(kd) / kd."""
        index = np.arange(400)
        positions = np.array([index * 137.507764, np.degrees(np.arcsin(1 - (2 * index + 1) / 400)),
                              np.ones(400)]).T
        lags = sofa.cartesian(positions)[:, 1:2] * [-0.09, 0.09] / 343 * RATE
        path = sofa.hrirs(self.folder / "pair.sofa", positions, np.tile(np.eye(1, 8), (400, 2, 1)),
                          {"Data.Delay": ("MR", 40 + lags), "Data.SamplingRate": ("I", [RATE])})
        heard = self.loudspeaker("stereo", 30, 0, "--room", "rt60=4", "--hrtf", path, rate=RATE)
        tail = (heard * 10 ** (3 * np.arange(heard.shape[1]) / RATE / 4))[:, RATE // 5:3 * RATE]
        frequencies, cross = scipy.signal.csd(*tail, RATE, nperseg=512)
        powers = scipy.signal.welch(tail, RATE, nperseg=512)[1]
        coherence = (cross.real / np.sqrt(powers.prod(0)))[2:40]
        np.testing.assert_allclose(coherence, np.sinc(2 * frequencies[2:40] * 0.18 / 343), atol=0.15)

    def test_the_seed_alone_sets_the_tail(self):
        room = "--room", "bs1116"
        first = self.loudspeaker("stereo", 30, 0, *room, rate=RATE)
        self.assert_same(self.loudspeaker("5.1", 30, 0, *room, rate=RATE), first)
        other = self.loudspeaker("stereo", 30, 0, *room, "--seed", 2, rate=RATE)
        self.assertLess(abs(np.corrcoef(first[0, 3000:], other[0, 3000:])[0, 1]), 0.2)

    def test_faults_are_named(self):
        render = "render", "-l", "5.1", "-m", "vbap", "-d", "0,0", "-o", "x.wav"
        for words, saying in [(["--room", "bs116"], "bs1116"), (["--room", "size=6x5"], "LENGTHx"),
                              (["--room", "bs1116:rt60=0"], "rt60 must be"),
                              (["--room", "bs1116", "--seat", "0,2.5"], "not inside the room"),
                              (["--seat", "2,0"], "loudspeaker 'M+000'")]:
            self.refuses(*render, *words, saying=saying)


if __name__ == "__main__":
    harness.main()
