"""A command ends, and says why, whatever happens around it."""

import errno
import json
import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import crackcost
from crackcost.batch import engines
from crackcost.budget import plan_budget
from crackcost.commands.assess import run_assess
from crackcost.commands.starter import write_starter
from crackcost.errors import RunError
from studies import CASES, command, run


@pytest.mark.parametrize("time_limit_s", [0, 1])
def test_a_hard_budget_stops_and_states_its_gap(time_limit_s):
    # Every school is lost, so each yen restores as much as any other: the whole limit spent would be the best.
    budget = plan_budget(crackcost.assess(CASES / "tables" / "budget-hangs"), 16e9, time_limit_s=time_limit_s)
    assert 0.85 * 16e9 < budget.spent <= 16e9
    assert budget.gap == pytest.approx(16e9 / budget.spent - 1, abs=1e-6)


def test_ctrl_c_ends_the_search_for_a_budget(tmp_path):
    run_assess(CASES / "tables" / "budget-hangs", tmp_path, "en", with_reports=False)
    script = (
        "import sys, scipy.optimize, crackcost.cli\n"
        "milp = scipy.optimize.milp\n"
        "scipy.optimize.milp = lambda *a, **k: (print('solving', file=sys.stderr), milp(*a, **k))[1]\n"
        "crackcost.cli.main()"
    )
    arguments = [sys.executable, "-c", script, "budget", str(tmp_path), "--limit", "16e9", "--time-limit", "200"]
    # A test run in the background inherits an ignored Ctrl-C.
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True, preexec_fn=heeding) as process:
        assert process.stderr.readline() == "solving\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (-signal.SIGINT, "")


def test_a_cluster_that_loses_its_last_worker(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(engines, "_WAIT_FOR_WORKER_S", 1)
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50, "processes": False, "protocol": "tcp"}
    with (
        distributed.LocalCluster(n_workers=1, **local) as cluster,
        engines.open_engine("math", scheduler=cluster.scheduler_address) as engine,
    ):
        cluster.scale(0)
        cluster.sync(cluster._correct_state)
        with pytest.raises(RunError, match="lost its last worker"):
            list(engine.map(abs, [(0, (-1,))]))


def test_ctrl_c_while_loading():
    script = (
        "import sys\n"
        "class Interrupt:\n"
        "    def find_spec(self, name, *rest):\n"
        "        if name == 'typer': raise KeyboardInterrupt\n"
        "sys.meta_path.insert(0, Interrupt())\n"
        "from crackcost.__main__ import main\n"
        "main()"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")


def test_a_closed_pipe_does_not_stop_the_run(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    arguments = command("assess", CASES / "tables" / "clean", "--out", tmp_path, "--no-report")
    done = subprocess.run(arguments, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert (done.returncode, done.stderr, (tmp_path / "estimate.xlsx").exists()) == (0, "", True)


def test_json_on_a_cp932_console(tmp_path):
    rows = "".join(f"{at / 100},{(-1) ** at * 50}\n" for at in range(50))
    (tmp_path / "record.csv").write_text(f"# Düzce\ntime_s,acceleration_gal\n{rows}", encoding="utf-8")
    printed = run("record", tmp_path / "record.csv", "--json", env=os.environ | {"PYTHONIOENCODING": "cp932"})
    assert json.loads(printed)["title"] == "Düzce"


def test_init_on_a_full_disk_leaves_no_files(tmp_path, monkeypatch):
    def fill_disk(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_disk)
    with pytest.raises(RunError, match="disk is full"):
        write_starter(tmp_path, xlsx=False)
    assert not list(tmp_path.iterdir())
