"""BRIR sets in every format, with their orientations and seats."""

import harness
import hearing
import numpy as np
import sofa
import soundfile

LABELS = ["M+030", "M-030", "M+000", "M+110", "M-110"]
PLACES = [[30, 0, 2], [-30, 0, 2], [0, 0, 2], [110, 0, 2], [-110, 0, 2]]
YAWS = [-20, 0, 20, 180]
# [orientation][ear][loudspeaker][frame]
ROOM = np.random.default_rng(2).normal(size=(len(YAWS), 2, len(PLACES), 300)) / 10
FRONT = ROOM[1].swapaxes(0, 1)


class Sofa(hearing.Case):
    def multi_speaker(self, arrays=None, convention="MultiSpeakerBRIR", **options):
        own = {"Data.IR": ("MREN", ROOM), "Data.Delay": ("IRE", np.zeros((1, 2, 5))),
               "ListenerView": ("MC", [[yaw, 0, 1] for yaw in YAWS], sofa.SPHERICAL),
               "SourcePosition": ("IC", [[0, 0, 0]], sofa.CARTESIAN),
               "EmitterPosition": ("ECI", np.reshape(PLACES, (5, 3, 1)), sofa.SPHERICAL)}
        return "--brir", sofa.write(self.folder / "a.sofa", own | (arrays or {}), convention,
                                    **options)

    def test_each_convention_at_each_orientation(self):
        views = [[yaw, 0, 1] for yaw in YAWS for _ in PLACES]
        single_room = {
            "Data.IR": ("MRN", ROOM.swapaxes(1, 2).reshape(20, 2, -1)), "Data.Delay": None,
            "ListenerPosition": ("IC", [[4, 3, 1.2]], sofa.CARTESIAN),
            "ListenerView": ("MC", sofa.cartesian(views), sofa.CARTESIAN),
            "SourcePosition": ("MC", sofa.cartesian(PLACES * 4) + [4, 3, 1.2], sofa.CARTESIAN),
            "EmitterPosition": ("ECI", np.zeros((1, 3, 1)), sofa.CARTESIAN)}
        for arrays, options in [
                (None, {"zlib": True, "chunksizes": (3, 1, 2, 128)}), (None, {"dtype": "f4"}),
                ({"Data.IR": ("MRNE", ROOM.swapaxes(2, 3))}, {"convention": "GeneralFIR-E"}),
                ({"Data.IR": ("MRNE", ROOM.swapaxes(2, 3))},
                 {"convention": "GeneralFIR-E", "zlib": True, "chunksizes": (3, 2, 128, 2)}),
                (single_room, {"convention": "SingleRoomSRIR"})]:
            brir = self.multi_speaker(arrays, **options)
            for layout, view in ("5.1", 1), (None, 2), ("5.1", 3):
                with self.subTest(options=options, yaw=YAWS[view]):
                    heard = self.loudspeaker(layout, 110, 0, *brir, "--yaw", YAWS[view])
                    self.assert_same(heard, ROOM[view, :, 3])

    def test_each_emitter_has_its_own_delay(self):
        brir = self.multi_speaker({"Data.Delay": ("IRE", np.arange(10).reshape(1, 2, 5))})
        heard = self.loudspeaker("5.1", 110, 0, *brir)
        self.assert_same(np.array([heard[0, 3:303], heard[1, 8:308]]), FRONT[3])

    def test_a_yaw_that_was_not_measured(self):
        brir = self.multi_speaker()
        self.assert_same(self.loudspeaker("5.1", 0, 0, *brir, "--yaw", -23), ROOM[0, :, 2])
        self.assertIn("the nearest, -20°, is used", self.stderr)
        render = "render", "-m", "vbap", "-d", "0,0", "-o", "x.wav", *brir
        self.refuses(*render, "--yaw", 60, saying="the nearest is 20°")
        self.refuses(*render, "--seat", "0.03,0", saying="not measured at the seat")
        self.refuses(*render, "-l", "0+7+0", saying="no response for loudspeaker 'M+090'")

    def test_a_seat_that_was_measured(self):
        brir = self.multi_speaker({
            "ListenerView": ("IC", [[1, 0, 0]], sofa.CARTESIAN),
            "ListenerPosition": ("MC", [[1, 0, 0], [0, 0, 0], [0, 1, 0], [0, -1, 0]], sofa.CARTESIAN)})
        self.assert_same(self.loudspeaker("5.1", 30, 0, *brir), ROOM[1, :, 0])
        self.assert_same(self.loudspeaker("5.1", 30, 0, *brir, "--seat", "0,1"), ROOM[2, :, 0])

    def test_a_tracked_head_strays_between_sources(self):
        seats = [[0.02, 0, 0], [0, 0, 0], [0, -0.03, 0], [0, 0.02, 0.01], [0, 0, 0]]
        views = [[yaw, 0, 1] for yaw in (0.4, 0, -0.9, 0.2, 1.1)]
        path = sofa.hrirs(self.folder / "a.sofa", PLACES, FRONT, {
            "ListenerPosition": ("MC", seats, sofa.CARTESIAN),
            "ListenerView": ("MC", views, sofa.SPHERICAL)}, convention="SingleRoomSRIR")
        for layout, index in ("5.1", 0), (None, 4):
            heard = self.loudspeaker(layout, *PLACES[index][:2], "--brir", path)
            self.assert_same(heard, FRONT[index])

    def test_a_silent_pair_is_passed_over(self):
        path = sofa.hrirs(self.folder / "a.sofa", [[30, 0, 1], [34, 0, 1], [-30, 0, 1]],
                          FRONT[:3] * np.reshape([0, 1, 1], (3, 1, 1)))
        self.assert_same(self.loudspeaker("stereo", 30, 0, "--brir", path), FRONT[1])


class Wavs(hearing.Case):
    def wav(self, name, ears, rate=48000):
        (self.folder / name).parent.mkdir(exist_ok=True)
        soundfile.write(self.folder / name, np.reshape(ears, (-1, np.shape(ears)[-1])).T, rate, "FLOAT")

    def table(self, rows, header="label,azimuth,elevation,file"):
        for index, ears in enumerate(FRONT):
            self.wav(f"set/{index}.wav", ears)
        return "--brir", self.write("set/set.csv", "\n".join([header, *rows]))

    def test_a_label_comes_before_a_direction(self):
        brir = self.table(["m+030,50,0,0.wav", "other,30,0,1.wav", "right,-44,0,2.wav"])
        self.assert_same(self.loudspeaker("stereo", 30, 0, *brir), FRONT[0])
        self.assertRegex(self.stderr, "warning.*'M.030' by 20.0°")
        self.assert_same(self.loudspeaker("stereo", -30, 0, *brir, "--swap-ears"), FRONT[2, ::-1])
        self.assert_same(self.loudspeaker(None, 30, 0, *brir), FRONT[1])

    def test_a_table_with_orientations(self):
        brir = self.table(["30,0,0.wav", "-30,0,1.wav", "30,45,2.wav", "-30,45,3.wav"], "azi,Yaw (°),file")
        self.assert_same(self.loudspeaker("stereo", -30, 0, *brir, "--yaw", 45), FRONT[3])

    def test_faults_name_their_line(self):
        self.wav("set/mono.wav", FRONT[0, 0])
        self.wav("set/slow.wav", FRONT[0], 44100)
        self.wav("set/silent.wav", 0 * FRONT[0])
        render = "render", "-l", "stereo", "-m", "vbap", "-d", "0,0", "-o", "x.wav"
        for row, words in [("R,-30,0,none.wav", "none.wav"), ("R,-30,0,mono.wav", "1 channel"),
                           ("R,-30,0,slow.wav", "44100 Hz"), ("l,-30,0,1.wav", "label 'l'"),
                           ("R,-30,99,1.wav", "elevation"), ("R,x,0,1.wav", "'x'")]:
            self.refuses(*render, *self.table(["L,30,0,0.wav", row]), saying=["set.csv:3", words])
        self.refuses(*render, *self.table(["L,30,0,0.wav", "R,-30,0,silent.wav"]), saying="is silent")
        rows = ["L,30,0,0.wav", "R,-30,0,1.wav"]
        self.refuses(*render, *self.table(rows, "label,az,elevaton,file"), saying="'elevaton'")
        brir = self.table(rows)
        self.refuses(*render, *brir, "--yaw", 2, saying="one head orientation")
        self.refuses(*render, *brir, "--hrtf", "none.sofa", saying="none.sofa")

    def test_interleaved_pairs_with_or_without_the_lfe(self):
        for pairs in FRONT, np.insert(FRONT, 3, 0, axis=0):
            self.wav("all.wav", pairs)
            self.assert_same(self.loudspeaker("5.1", 110, 0, "--brir", "all.wav"), FRONT[3])
        render = "render", "-m", "vbap", "-d", "0,0", "-o", "x.wav", "--brir", "all.wav"
        self.refuses(*render, "-l", "stereo", saying=["6 left and right pairs", "2 loudspeakers"])
        self.refuses(*render, saying="give a layout")

    def test_labels_in_the_names_of_a_folder(self):
        for label, own, ears in zip(LABELS, ["L", "R", "C", "Ls", "Rs"], FRONT):
            self.wav(f"standard/room2_{label}_48k.wav", ears[:, :200 if own == "C" else 300])
            self.wav(f"own/Lab B_{own}_v2.wav", ears)
        self.write("layout.csv", "label,azimuth,elevation\nL,30,0\nR,-30,0\nLs,110,0\n")
        for layout, folder in ("5.1", "standard"), (None, "standard/"), ("layout.csv", "own"):
            self.assert_same(self.loudspeaker(layout, 110, 0, "--brir", folder), FRONT[3])

    def test_the_bbc_set_is_the_same_in_every_form(self):
        expected = soundfile.read(harness.data("data/brir/bbc/BBCRD_LR_U+045.wav"))[0].T
        for name in "bbc/set.csv", "bbc", "bbc_MultiSpeakerBRIR.sofa":
            brir = "--brir", harness.data(f"data/brir/{name}")
            self.assert_same(self.loudspeaker("9+10+3", 45, 30, *brir), expected)
            self.assertNotIn("--swap-ears", self.stderr)
        self.loudspeaker("9+10+3", 45, 30, *brir, "--swap-ears")
        self.assertIn("--swap-ears reverses", self.stderr)
        tables = [harness.rows(self.panscope("measure", harness.data(f"data/brir/{name}")).stdout)
                  for name in ("bbc/set.csv", "bbc_MultiSpeakerBRIR.sofa")]
        cues = [[(row["itd_us"], row["ild_db"], row["iacc_e3"]) for row in rows] for rows in tables]
        self.assertEqual(len(cues[0]), 32)
        self.assertEqual(*cues)


if __name__ == "__main__":
    harness.main()
