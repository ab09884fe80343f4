"""SOFA files as HRTFs: every way to store one, and every way to break one."""

import ctypes.util
import os
import random
import signal
import subprocess
import zlib

import harness
import hearing
import numpy as np
import sofa

GRID = [[0, 0, 2], [90, 0, 2], [180, 0, 2], [270, 0, 2], [0, 90, 2], [0, -90, 2], [40, 30, 2]]
RESPONSES = np.random.default_rng(1).normal(size=(len(GRID), 2, 50)) / 10


class Storage(hearing.Case):
    def hrtf(self, arrays=None, positions=GRID, responses=RESPONSES, **options):
        return "--hrtf", sofa.hrirs(self.folder / "a.sofa", positions, responses, arrays, **options)

    def test_any_type_chunking_and_compression(self):
        for options in [{"contiguous": True}, {"dtype": "f4", "zlib": True},
                        {"zlib": True, "shuffle": False}, {"chunksizes": (1, 1, 1)},
                        {"chunksizes": (3, 1, 16), "zlib": True, "fletcher32": True},
                        {"chunksizes": (3, 1, 16), "zlib": True},
                        {"chunksizes": (2, 2, 7), "zlib": True, "dtype": "f4"},
                        {"dtype": ">f8", "endian": "big", "zlib": True},
                        {"convention": "GeneralFIR"}]:
            with self.subTest(options):
                self.assert_same(self.source(40, 30, *self.hrtf(**options)), RESPONSES[6])

    def test_any_coordinates(self):
        xyz = sofa.cartesian(GRID)
        turned = sofa.cartesian(np.add(GRID, [90, 0, 0]))
        radians = np.multiply(GRID, [np.pi / 180, np.pi / 180, 1])
        for arrays in [
                {"SourcePosition": ("MC", xyz, sofa.CARTESIAN)},
                {"SourcePosition": ("CM", xyz.T, sofa.CARTESIAN)},
                {"SourcePosition": ("MC", GRID)},
                {"SourcePosition": ("MC", np.multiply(GRID, [1, 1, 0]), sofa.SPHERICAL)},
                {"SourcePosition": ("MC", radians, {"Type": "Spherical", "Units": "rad, rad, m"})},
                {"SourcePosition": ("MC", xyz + [3, 1, 1.7], sofa.CARTESIAN),
                 "ListenerPosition": ("IC", [[3, 1, 1.7]], sofa.CARTESIAN)},
                {"SourcePosition": ("MC", turned, sofa.CARTESIAN),
                 "ListenerView": ("IC", [[90, 0, 1]], sofa.SPHERICAL)},
                {"SourcePosition": ("IC", [[0, 0, 0]], sofa.CARTESIAN),
                 "ListenerPosition": ("IC", [[2, 0, 0]], sofa.CARTESIAN),
                 "ListenerRotation": ("MC", np.multiply(GRID, [1, 1, 0]))},
                {"Data.IR": ("NRM", RESPONSES.T)},
                {"Data.IR": (("rows", "ears", "taps"), RESPONSES)}]:
            with self.subTest(str(arrays)[:200]):
                self.assert_same(self.source(40, 30, *self.hrtf(arrays)), RESPONSES[6])

    def test_a_name_is_never_a_url(self):
        (self.folder / "file:").mkdir()
        self.hrtf()[1].rename(self.folder / "file:" / "a#mode=zarr")
        self.assert_same(self.source(40, 30, "--hrtf", "file://a#mode=zarr"), RESPONSES[6])

    def test_a_host_that_ignores_its_children(self):
        done = self.panscope("measure", self.hrtf()[1],
                             preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
        self.assertEqual(len(harness.rows(done.stdout)), len(GRID))

    def test_without_netcdf_a_file_is_read_rightly_or_refused(self):
        self.write("lib/" + ctypes.util.find_library("netcdf"), "")
        without = {"env": os.environ | {"LD_LIBRARY_PATH": str(self.folder / "lib")}}
        emitter = {"EmitterPosition": ("ECI", np.zeros((1, 3, 1)), sofa.CARTESIAN)}
        path = self.hrtf(emitter, zlib=True)[1]
        done = self.panscope("measure", path, **without)
        self.assertIn("without netCDF", done.stderr)
        self.assertEqual(done.stdout, self.panscope("measure", path).stdout)
        for options in {"dtype": "f4"}, {"zlib": True, "shuffle": False}, {"convention": "GeneralFIR"}:
            path = self.hrtf(emitter, **options)[1]
            self.refuses("measure", path, saying="install netCDF", **without)

    def test_delays_whole_fractional_and_negative(self):
        impulses = np.zeros((len(GRID), 2, 64))
        impulses[..., 0] = 1
        frequencies = np.array([100, 1000, 8000, 16000])
        for delays, added in [([3, 40], 0), ([20.25, 31.5], 0), ([0.4, 5.7], 0), ([-2, 7], 2)]:
            with self.subTest(delays):
                hrtf = self.hrtf({"Data.Delay": ("MR", [delays] * len(GRID))}, responses=impulses)
                for direction in (40, 30), (115, -20):
                    heard = hearing.spectrum(self.source(*direction, *hrtf), frequencies)
                    np.testing.assert_allclose(abs(heard), 1, atol=2e-3)
                    lags = -np.angle(heard[:, 0]) * 48000 / (2 * np.pi * 100)
                    np.testing.assert_allclose(lags, np.add(delays, added), atol=5e-3)

    def test_transfer_functions_in_either_sign(self):
        responses = np.zeros((len(GRID), 2, 64))
        responses[:, 0, 10:13], responses[:, 1, 20:23] = [1, 0.5, 0.2], [0.4, 0.3, 0.1]
        for sign in 1, -1:
            bins = np.fft.rfft(responses)
            hrtf = self.hrtf({"Data.IR": None, "Data.SamplingRate": None, "Data.Delay": None,
                              "N": ("N", np.arange(33) * 750), "Data.Real": ("MRN", bins.real),
                              "Data.Imag": ("MRN", sign * bins.imag)},
                             convention="SimpleFreeFieldHRTF", data_type="TF")
            self.assert_same(self.source(40, 30, *hrtf), responses[6])

    def test_one_distance_is_used_and_silent_rows_are_not(self):
        positions = np.concatenate([np.multiply(GRID, [1, 1, 0.25]), GRID, GRID])
        responses = np.concatenate([2 * RESPONSES, 0 * RESPONSES, RESPONSES])
        self.assert_same(self.source(90, 0, *self.hrtf(None, positions, responses)), RESPONSES[1])
        self.assertIn("at 2 m", self.stderr)
        self.assertIn("7 of its 21 responses are silent", self.stderr)

    def test_sparse_grids_answer_every_direction_with_a_warning(self):
        for rows in [0], [1, 3], [0, 1, 3], [0, 4, 6]:
            with self.subTest(rows):
                hrtf = self.hrtf(None, np.take(GRID, rows, 0), RESPONSES[rows])
                self.assert_same(self.source(*GRID[rows[0]][:2], *hrtf), RESPONSES[rows[0]])
                for direction in (200, -35), (0, -90):
                    level = np.linalg.norm(self.source(*direction, *hrtf))
                    self.assertAlmostEqual(level, 1, delta=0.4)
                    self.assertIn("far from any measured direction", self.stderr)

    def test_a_ring_gives_its_own_azimuth_at_any_elevation(self):
        hrtf = self.hrtf(None, GRID[:4], RESPONSES[:4])
        self.assert_same(self.source(30, 50, *hrtf), self.source(30, 0, *hrtf))

    def test_angles_from_the_zenith_draw_a_warning(self):
        self.source(0, 0, *self.hrtf(None, np.multiply(GRID, [1, -1, 1]) + [0, 90, 0]))
        self.assertIn("elevations of up to 180°", self.stderr)

    def test_faults_are_named(self):
        holed = RESPONSES.copy()
        holed[4, 1, 7] = np.nan
        for arrays, words in [
                ({"Data.IR": ("MRN", holed)}, "measurement 5 holds NaN"),
                ({"Data.IR": ("MRN", 0 * RESPONSES)}, "silent"),
                ({"Data.IR": None}, "Data.IR is missing"),
                ({"Data.IR": ("MRN", RESPONSES[:, :1]), "Data.Delay": None}, "1 receiver"),
                ({"Data.SamplingRate": ("I", [0])}, "sample rate of 0 Hz"),
                ({"Data.SamplingRate": ("M", 48000 + np.arange(7))}, "different sample rates"),
                ({"Data.Delay": ("IR", [[0, 1e9]])}, "Data.Delay"),
                ({"Data.Delay": ("IR", [[0, np.inf]])}, "Data.Delay holds NaN or infinity"),
                ({"SourcePosition": None}, "SourcePosition is missing"),
                ({"SourcePosition": ("XC", GRID[:3])}, "SourcePosition do not fit"),
                ({"SourcePosition": ("MC", GRID, {"Type": "polar"})}, "unknown type 'polar'"),
                ({"SourcePosition": ("MC", np.zeros((7, 3)), sofa.CARTESIAN)}, "no direction")]:
            with self.subTest(words):
                self.refuses("render", "-m", "reference", "-d", "0,0", *self.hrtf(arrays),
                             "-o", "x.wav", saying=["a.sofa", words])

    def test_other_files_are_named_for_what_they_are(self):
        whole = self.hrtf()[1].read_bytes()
        for content, words in [(b"", "empty"), (whole[:20], "truncated"), (whole[:-1], "truncated"),
                               (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
                               (b"azimuth,elevation\n", "not a SOFA file")]:
            self.refuses("measure", self.write("b.sofa", content), saying=words)

    def test_a_damaged_chunk_is_refused(self):
        whole = bytearray(self.hrtf(zlib=True)[1].read_bytes())
        planes = RESPONSES.view(np.uint8).reshape(-1, 8).T.tobytes()
        whole[whole.index(zlib.compress(planes, 4)[:20]) + 1000] ^= 1
        self.refuses("measure", self.write("b.sofa", bytes(whole)), saying="cannot inflate Data.IR")

    def test_damage_never_crashes(self):
        whole = self.hrtf(zlib=True)[1].read_bytes()
        heap = whole.index(b"GCOL")
        chance = random.Random(1)
        causes = ""
        for trial in range(10):
            damaged = bytearray(whole)
            # The global heap has no checksum, and HDF5 trusts it.
            for _ in range(4):
                at = heap + 16 + chance.randrange(400) if trial % 2 else chance.randrange(len(whole))
                damaged[at] = chance.randrange(256)
            done = subprocess.run([harness.PANSCOPE, "measure", self.write("b.sofa", bytes(damaged))],
                                  capture_output=True, text=True, timeout=60, check=False)
            self.assertIn(done.returncode, (0, 1))
            self.assertEqual(done.stderr.count(": error: "), done.returncode, done.stderr)
            causes += done.stderr
        self.assertIn("the file is damaged", causes)


class RealFiles(hearing.Case):
    def test_measured_directions_come_back_unchanged(self):
        for path in sorted(harness.data("data/hrtf").glob("*.sofa")):
            if "_HRTF_" in path.name:
                continue
            with self.subTest(path.name):
                file = sofa.read(path, 10000)
                responses, rate = file["Data.IR"], int(file["Data.SamplingRate"][0])
                audible = np.flatnonzero(responses.any((1, 2)))
                row = audible[len(audible) // 3]
                heard = self.source(*file["SourcePosition"][row, :2], "--hrtf", path, rate=rate)
                expected = np.zeros_like(heard)
                for ear, delay in enumerate(file["Data.Delay"][row % len(file["Data.Delay"])]):
                    expected[ear, int(delay):int(delay) + responses.shape[2]] = responses[row, ear]
                self.assert_same(heard, expected)
                self.assertEqual("--swap-ears" in self.stderr, "subject_008" in path.name)

    def test_swapping_mends_a_mirrored_set(self):
        hrtf = "--hrtf", harness.data("data/hrtf/CIPIC_subject_008.sofa")
        left, right = np.linalg.norm(self.source(80, 0, *hrtf, "--swap-ears", rate=44100), axis=1)
        self.assertGreater(left, 3 * right)
        self.assertNotIn("warning", self.stderr)

    def test_transfer_functions_give_the_cues_of_their_impulse_responses(self):
        paths = [harness.data(f"data/hrtf/Mesh2HRTF_{kind}_FourPointHorPlane_r100cm.sofa")
                 for kind in ("HRIR", "HRTF")]
        tables = [harness.rows(self.panscope("measure", path).stdout) for path in paths]
        self.assertEqual(len(tables[1]), 4)
        for in_time, in_frequency in zip(*tables):
            for column, tolerance in ("itd_us", 5), ("ild_db", 0.1), ("iacc_e3", 0.005):
                self.assertAlmostEqual(float(in_time[column]), float(in_frequency[column]),
                                       delta=tolerance)


if __name__ == "__main__":
    harness.main()
