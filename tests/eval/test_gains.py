"""panscope gains: its table, the methods against general solvers, and tables of users' gains."""

import harness
import numpy as np
import panning

RING = [(a, 0) for a in (0, 40, 95, 150, 200, 260, 310)]
SHAPES = {
    "arc": [(a, 0) for a in (-85, -55, -10, 30, 80)],
    "patch": [(-30, 0), (0, 0), (30, 0), (-45, 45), (45, 45), (5, 20)],
    "raised ring": [(a, 35) for a in (0, 50, 95, 150, 200, 260, 310)],
    "raised dome": [(a, 8 + a % 7) for a, _ in RING] + [(45, 50), (170, 55), (280, 50)],
    "ring": RING,
    "sphere": RING + [(a, e) for a in (0, 90, 180, 270) for e in (-40, 40)] + [(20, 80), (70, -75)],
}


class Gains(harness.Case):
    def gains(self, layout, method, *words):
        text = self.panscope("gains", "-l", layout, "-m", method, "--normalize", "none", *words)
        return np.array([list(row.values())[3:] for row in harness.rows(text.stdout)], float)

    def place(self, shape, count):
        """Writes the layout, and a path of seeded directions that it covers."""
        rows = "".join(f"{a},{e}\n" for a, e in SHAPES[shape])
        self.write("layout.csv", "azimuth,elevation\n" + rows)
        L = panning.unit(*np.transpose(SHAPES[shape]))
        points = L @ np.random.default_rng(1).random((L.shape[1], count)) ** 6
        points = (points / np.linalg.norm(points, axis=0)).T
        self.write("path.csv", "time,x,y,z\n" + "".join(
            f"{time},{x:.17f},{y:.17f},{z:.17f}\n" for time, (x, y, z) in enumerate(points)))
        return L, points

    def agrees(self, shape, twins, count=6, tolerance=1e-6):
        L, points = self.place(shape, count)
        found = self.gains("layout.csv", ",".join(twins), "-t", "path.csv")
        for (method, twin), rows in zip(twins.items(), np.split(found, len(twins))):
            np.testing.assert_allclose(rows, [twin(L, p) for p in points], rtol=0, atol=tolerance,
                                       err_msg=f"{method} on {shape}")

    def test_table_has_labels_and_no_lfe(self):
        done = self.panscope("gains", "-l", "5.1", "-m", "vbap,nearest", "-d", "375,0")
        rows = harness.rows(done.stdout)
        self.assertEqual(list(rows[0]), ["method", "azimuth_deg", "elevation_deg", "M+030", "M-030",
                                         "M+000", "M+110", "M-110"])
        self.assertEqual([(row["method"], float(row["azimuth_deg"]), row["M+030"]) for row in rows],
                         [("vbap", 15, "0.7071067812"), ("nearest", 15, "1.0000000000")])

    def test_optimal_methods_match_general_solvers(self):
        for shape in SHAPES:
            self.agrees(shape, {
                "l1-nonneg": panning.l1_nonneg,
                "l1": panning.l1,
                "l1l2:rv=0.85": lambda L, p: panning.l1l2(L, p, 0.85),
                "l1l2:rv=0.1": lambda L, p: panning.l1l2(L, p, 0.1),
            })

    def test_average_matches_every_triangulation(self):
        self.agrees("raised ring", {"vbap-average": panning.vbap_average}, tolerance=1e-9)

    def test_decoders_match_the_addition_theorem(self):
        for shape in "ring", "sphere":
            cases = [(decoder, order, weights) for decoder in ("sad", "epad", "mmd")
                     for order, weights in ((1, "basic"), (2, "in-phase"), (3, "max-re"))]
            self.agrees(shape, {
                "{}:order={}:weights={}".format(*case):
                lambda L, p, case=case: panning.ambisonics(L, p, *case, shape == "ring")
                for case in cases + [("sad", 7, "max-re")]}, tolerance=1e-8)

    def test_allrad_is_vbap_smoothed_by_the_kernel(self):
        for layout, grid in ("9+10+3", "sphere"), ("5.1", "circle"):
            text = self.panscope("gains", "-l", layout, "-m", "l1-nonneg", "-t", grid,
                                 "--steps", 4000)
            table = np.array([list(row.values())[1:] for row in harness.rows(text.stdout)], float)
            cosines = panning.unit(70, 0) @ panning.unit(table[:, 0], table[:, 1])
            wanted = panning.kernel(cosines, 5, "max-re", grid == "circle") @ table[:, 2:] / 4000
            found = self.gains(layout, "allrad:order=5", "-d", "70,0")[0]
            np.testing.assert_allclose(found, wanted, rtol=0, atol=0.004)

    def test_counts_the_steps_out_of_reach(self):
        # A stereo pair is as sharp as 1 at each loudspeaker, and as wide as cos 30 between them.
        self.write("path.csv",
                   "time,azimuth,elevation,spread\n0,0,0,0\n1,0,0,10\n2,0,0,90\n3,30,0,0\n")
        said = self.panscope("gains", "-l", "stereo", "-m", "l1l2", "-t", "path.csv").stderr
        self.assertRegex(said, "2 of 4 steps.*that sharp")
        self.assertRegex(said, "1 of 4 steps.*that wide")

    def test_nonnegative_mode_matching_is_explained(self):
        words = "gains", "-l", "5.1", "-m", "vbap,mode-matching:nonneg=1", "-d"
        self.refuses(*words, "15,0", "-o", "gains.csv", saying=["no solution", "l1-nonneg"])
        self.assertEqual(self.panscope(*words, "15,0", code=1).stdout, "")
        self.assertEqual(self.gains("5.1", "mode-matching:nonneg=1", "-d", "30,0").tolist(),
                         [[1, 0, 0, 0, 0]])

    def test_never_overwrites_an_input(self):
        self.place("ring", 3)
        self.panscope("gains", "-l", "layout.csv", "-m", "vbap", "-t", "circle", "-o", "own.csv")
        for name in "layout.csv", "path.csv", "own.csv":
            before = (self.folder / name).read_bytes()
            self.refuses("gains", "-l", "layout.csv", "-m", "table:file=own.csv", "-t", "path.csv",
                         "-o", "./" + name, saying=name)
            self.assertEqual((self.folder / name).read_bytes(), before)

    def test_a_table_returns_its_rows_and_interpolates(self):
        for path in ("circle", "circle:elevation=12.5", "circle:tilt=30", "arc:from=-40:to=70",
                     "sphere", "spiral"):
            with self.subTest(path):
                steps = 3000 if path in ("sphere", "spiral") else 360
                words = "-t", path, "--steps", steps
                self.panscope("gains", "-l", "4+7+0", "-m", "vbip,allrad:order=2", *words,
                              "--normalize", "none", "-o", "own.csv")
                both = "table:file=own.csv:method=allrad/order=2,allrad:order=2"
                for count, tolerance in (steps, 1e-8), (77, 3e-3):
                    found = self.gains("4+7+0", both, "-t", path, "--steps", count)
                    np.testing.assert_allclose(*np.split(found, 2), atol=tolerance)

    def test_a_table_is_matched_by_label_and_warns_beyond_its_rows(self):
        self.write("own.csv", "Azimuth;M-030;M+030\n-30;1;0\n0;0,5;0,5\n30;0;1\n390;0;1\n")
        self.assertEqual(self.gains("stereo", "table:file=own.csv", "-d", "15,0").tolist(),
                         [[0.75, 0.25]])
        for direction, is_beyond in ("15,0", False), ("15,20", True), ("60,0", True):
            said = self.panscope("gains", "-l", "stereo", "-m", "table:file=own.csv",
                                 "-d", direction).stderr
            self.assertEqual("no row near" in said, is_beyond, direction)

    def test_columns_without_labels_are_in_channel_order(self):
        for content in (",az,a,b,c,d,e\n7,0,1,2,3,4,5\n", "az,L,R,C,Sub,Ls,Rs\n0,1,2,3,9,4,5\n"):
            self.write("own.csv", content)
            self.assertEqual(self.gains("5.1", "table:file=own.csv", "-d", "0,0").tolist(),
                             [[1, 2, 3, 4, 5]])

    def test_silent_rows_are_counted(self):
        self.write("own.csv", "azimuth,M+030,M-030\n0,1,1\n30,0,1\n180,0,0\n")
        said = self.panscope("gains", "-l", "stereo", "-m", "table:file=own.csv", "-d", "0,0")
        self.assertIn("1 of the 3 rows", said.stderr)

    def test_mdap_keeps_the_azimuth_at_a_pole(self):
        at, near = (self.gains("4+5+0", "mdap:spread=40", "-d", f"40,{e}") for e in (90, 89.99999))
        np.testing.assert_allclose(at, near, atol=1e-5)

    def test_a_bad_table_is_refused(self):
        head = "method,azimuth_deg,elevation_deg,M+030,M-030\n"
        for content, saying in [
            (head + "a,0,0,1,x\n", ["own.csv:2", "'x'"]),
            (head + "a,0,91,1,0\n", ["own.csv:2", "elevation"]),
            (head + "a,0,0,1,0\nb,0,0,1,0\n", ["own.csv:3", ":method=NAME"]),
            (head + "a,0,0,1,0\na,360,0,0,1\n", ["own.csv:3", "line 2"]),
            ("azimuth,M+030,M+000\n0,1,0\n", ["own.csv:1", "'M-030'"]),
            ("azimuth,M+030,M-030,M+000\n0,1,0,0\n", ["own.csv:1", "'M+000'"]),
            ("azimuth,a,b,c\n0,1,0,0\n", ["own.csv:1", "3 columns"]),
            (",azimuth,a,b,c\n7,0,1,0,0\n", ["own.csv:1", "3 columns"]),
        ]:
            self.write("own.csv", content)
            self.refuses("gains", "-l", "stereo", "-m", "table:file=own.csv", "-d", "0,0",
                         saying=saying)


harness.main()
