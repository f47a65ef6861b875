"""Opens the files that a release wrote with the present build, and goes on from them.

    released_test.py COVEY FOLDER [TEST...]

Each test works on a copy of FOLDER's files. A later build may write more than the release did, and
may take another path to the answer, so keys are compared as subsets and costs within a tolerance.
"""

import csv
import math
import shutil
import signal
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from harness import EXIT_STOPPED, Shell, Team, flags_in_help, key_paths, read_json, wait_until

COVEY = Path()
RELEASE = Path()

# A proof brings two costs within the gap of each other. Without one, each run stops where its steps
# have become small.
PROVED_TOLERANCE = 2e-4
UNPROVED_TOLERANCE = 1e-2

RESUMED = r"(?i)resum\w+ from .*checkpoint"


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def folders_in(name: str) -> list[Path]:
    folders = sorted((RELEASE / name).iterdir())
    assert folders, f"{RELEASE / name} is empty"
    return folders


class ReleaseTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.shell = Shell(COVEY, self.folder)

    def copy(self, name: str) -> Path:
        return shutil.copytree(RELEASE / name, self.folder / name)

    def copy_keys(self, folder: Path) -> None:
        # Git does not keep a file's mode, and Covey refuses a key that others can read.
        for key in shutil.copytree(RELEASE / "keys", folder / "keys").glob("*.key"):
            key.chmod(0o600)

    def team(self, stored: Path) -> Team:
        folder = self.copy(str(stored.relative_to(RELEASE)))
        self.copy_keys(folder)
        return Team(COVEY, folder)

    def assert_cost(self, cost: float, released: float, status: str) -> None:
        tolerance = PROVED_TOLERANCE if status == "certified" else UNPROVED_TOLERANCE
        self.assertAlmostEqual(cost, released, delta=tolerance * released)

    def assert_answers(self, report: Any, answers: Any) -> None:
        self.assertEqual(report["status"], answers["status"])
        self.assert_cost(report["cost"], answers["cost"], answers["status"])
        for name in ("loop_closures", "solved_poses", "settings"):
            self.assert_includes(report[name], answers[name], name)

    def assert_includes(self, value: Any, released: Any, path: str) -> None:
        """Asserts that two JSON values are equal, but for rounding and for keys that are new."""
        if isinstance(released, dict):
            for key, item in released.items():
                self.assertIn(key, value, path)
                self.assert_includes(value[key], item, f"{path}.{key}")
        elif isinstance(released, list):
            self.assertEqual(len(value), len(released), path)
            for index, item in enumerate(released):
                self.assert_includes(value[index], item, f"{path}[{index}]")
        elif isinstance(released, float):
            is_close = math.isclose(value, released, rel_tol=1e-6, abs_tol=1e-9)
            self.assertTrue(is_close, f"{path} is {value}, and was {released}")
        else:
            self.assertEqual(value, released, path)

    def assert_has_keys(self, written: Path, released: Path) -> None:
        lost = key_paths(read_json(released)) - key_paths(read_json(written))
        self.assertEqual(lost, set(), f"keys of {released.name} are no longer written")


class Teams(ReleaseTest):
    def test_each_team_goes_on_from_its_checkpoints_to_the_released_answer(self) -> None:
        for stored in folders_in("teams"):
            with self.subTest(stored.name):
                team, answers = self.team(stored), read_json(stored / "answers.json")
                logs = team.run_together(*team.members())
                report = team.merge()
                self.assert_answers(report, answers)
                if answers["first_cost"]:
                    self.assert_began_at_checkpoint(report, **answers["first_cost"])
                if answers["has_checkpoints"]:
                    for log in logs[: len(team.agents)]:
                        self.assertRegex(log, RESUMED)

    def assert_began_at_checkpoint(self, report: Any, resumed: float, afresh: float) -> None:
        first = report["trace"][0]["cost"]
        self.assertLess(
            abs(first - resumed),
            abs(afresh - resumed) / 4,
            f"the first cost is {first}: the release had {resumed} resumed, and {afresh} afresh",
        )

    def test_each_secret_key_has_its_public_key(self) -> None:
        self.copy_keys(self.folder)
        for name in ("robot0", "robot1", "server"):
            shown = self.shell.run(f"keygen --show keys/{name}.key --quiet")
            self.assertEqual(shown, (RELEASE / f"keys/{name}.pub").read_text())


class FinishedTeams(ReleaseTest):
    def test_the_members_records_merge_into_the_released_report(self) -> None:
        for stored in folders_in("finished"):
            with self.subTest(stored.name):
                team, released = self.team(stored), read_json(stored / "result/report.json")
                shutil.rmtree(team.folder / "result")
                report = team.merge(EXIT_STOPPED if released["missing"] else 0)
                # These are sentences for people, and may be reworded.
                for name in ("reason", "hint"):
                    released[name] = report[name]
                self.assert_includes(report, released, "report")
                for file in (stored / "result").iterdir():
                    self.assertTrue((team.folder / "result" / file.name).exists(), file.name)

    def test_a_new_run_writes_every_released_file_and_key(self) -> None:
        for stored in (RELEASE / "finished/graph", RELEASE / "finished/scene"):
            with self.subTest(stored.name):
                team = self.team(stored)
                shutil.rmtree(team.folder / "run")
                team.run_together(*team.members())
                team.merge()
                for file in (stored / "run").iterdir():
                    self.assertTrue((team.folder / "run" / file.name).exists(), file.name)
                for file in stored.glob("*/*.json"):
                    self.assert_has_keys(team.folder / file.relative_to(stored), file)

    def test_a_member_that_finished_lets_its_output_stand(self) -> None:
        stored = RELEASE / "finished/graph"
        team = self.team(stored)
        with team.start(team.members()[0]) as (agent,):

            def answers() -> bool:
                with team.start("status --team team.toml --timeout 100ms") as (status,):
                    return status.wait() == 0

            wait_until(answers, "an answer to covey status")
            agent.send(signal.SIGTERM)
            agent.expect_exit(0)
        for name in ("run/robot0.record.json", "run/robot0.estimate.g2o"):
            self.assertEqual((team.folder / name).read_text(), (stored / name).read_text())

    def test_a_run_removes_the_trajectory_that_only_the_released_report_names(self) -> None:
        self.copy("inputs")
        result = self.copy("finished/graph/result")
        self.assertTrue((result / "robot1.tum").exists())
        self.shell.run("solve inputs/ring.g2o --agents 1 --out finished/graph/result")
        self.assertFalse((result / "robot1.tum").exists())

    def test_the_released_solution_is_still_certified(self) -> None:
        result = self.copy("finished/graph/result")
        solution = "finished/graph/result/solution.g2o"
        self.shell.run(f"eval {solution} --estimate {solution} --out judged")
        report = read_json(self.folder / "judged/report.json")
        self.assertEqual(report["status"], "certified")
        self.assert_includes(report["cost"], read_json(result / "report.json")["cost"], "cost")


class LiveTeam(ReleaseTest):
    def test_robots_go_on_from_their_journals(self) -> None:
        """The inputs hold only the rest of the mission, so the journals must supply its start."""
        stored = RELEASE / "live"
        team, answers = self.team(stored), read_json(stored / "answers.json")
        for file in team.folder.glob("run/*.live.json"):
            file.unlink()
        logs = team.run_together(*team.members("--follow"))
        self.assert_answers(team.merge(), answers)
        self.assertEqual(len(read_csv(team.folder / "result/edges.csv")), answers["edges"])
        for name, log in zip(team.agents, logs, strict=True):
            self.assertRegex(log, RESUMED)
            state = f"run/{name}.live.json"
            self.assert_has_keys(team.folder / state, stored / state)
        self.assert_has_keys(team.folder / "result/report.json", stored / "report.json")


class Sweep(ReleaseTest):
    def test_a_sweep_makes_only_the_runs_that_were_pending(self) -> None:
        self.copy("inputs")
        folder = self.copy("sweep")
        before = read_csv(folder / "out/sweep.csv")
        self.assertTrue(0 < sum(row["status"] == "pending" for row in before) < len(before))
        self.shell.run("sweep sweep/grid.toml --out sweep/out")

        rows, whole = read_csv(folder / "out/sweep.csv"), read_csv(folder / "whole.csv")
        for row, earlier, released in zip(rows, before, whole, strict=True):
            with self.subTest(released["folder"]):
                self.assertEqual(released.keys() - row.keys(), set())
                self.assertEqual(row["status"], released["status"])
                self.assert_cost(float(row["cost"]), float(released["cost"]), row["status"])
                # The stored runs have only their run.json, so one with a report was made anew.
                was_made = (folder / "out" / row["folder"] / "report.json").exists()
                self.assertEqual(was_made, earlier["status"] == "pending")
                if not was_made:
                    self.assert_includes(row, earlier, "row")


class Commands(ReleaseTest):
    def test_each_released_command_line_ends_as_it_did(self) -> None:
        self.copy("inputs")
        lines = (RELEASE / "commands.txt").read_text().splitlines()
        self.assertTrue(lines)
        self.shell.run_script(lines)

    def test_help_lists_each_released_flag_and_choice(self) -> None:
        rows = [line.split() for line in (RELEASE / "flags.txt").read_text().splitlines()]
        self.assertTrue(rows)
        names = {row[0] for row in rows}
        listed = {name: flags_in_help(self.shell.run(f"{name} --help")) for name in names}
        for command, flag, *words in rows:
            with self.subTest(f"{command} {flag}"):
                self.assertIn(flag, listed[command])
                self.assertLessEqual(set(words), set(listed[command][flag]))

    def test_each_report_has_its_released_keys(self) -> None:
        self.copy("inputs")
        commands = read_json(RELEASE / "reports/commands.json")
        self.assertTrue(commands)
        for name, command in commands.items():
            with self.subTest(name):
                self.shell.run(f"{command} --out {name}")
                released = RELEASE / f"reports/{name}.json"
                self.assert_has_keys(self.folder / name / "report.json", released)


if __name__ == "__main__":
    COVEY, RELEASE = (Path(argument).resolve() for argument in sys.argv[1:3])
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])
