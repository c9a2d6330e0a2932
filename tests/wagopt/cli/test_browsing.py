"""`wag runs`, `compare`, `report` and `ui`, on one store that holds a run and a sweep."""

import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
import sweeps
from reports import MARKUP

import wagopt
from wagopt.runtime.display.wording import money


@pytest.fixture(scope="module")
def stocked(tmp_path_factory, template_store):
    folder = tmp_path_factory.mktemp("stocked")
    (folder / "mlruns").mkdir()
    shutil.copy(template_store, folder / "mlruns")
    sweeps.write(folder, "sweep { sigma in [0.01, 0.3] }")
    (folder / "field.wag").write_text(f'study field "{MARKUP}"\ninclude "sweep.wag"')
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        run = wagopt.run("field.wag", overrides={"price": "70 $/STB"}, workers=1)
        patch.setattr("wagopt.runtime.run.attempt.write_artifacts", lambda *_: None)
        return SimpleNamespace(folder=folder, run=run, sweep=wagopt.sweep("field.wag", workers=1))


@pytest.fixture
def project(stocked, tmp_path, monkeypatch):
    """A copy, so that every test also opens a project that has moved."""
    monkeypatch.chdir(shutil.copytree(stocked.folder, tmp_path / "project"))
    return Path.cwd()


pytestmark = pytest.mark.usefixtures("project")


def test_runs_are_listed_newest_first_with_trials_under_their_sweep(stocked, wag):
    ids = [stocked.sweep.run_id, *(t.run_id for t in stocked.sweep.trials), stocked.run.run_id]
    rows = wag("runs").out.splitlines()[2:]
    assert [row[:8] for row in rows] == [run_id[:8] for run_id in ids]
    assert money(stocked.run.final.mean) in rows[-1]
    assert [row[:8] for row in rows if "(best)" in row] == [stocked.sweep.best.run_id[:8]]
    listed = json.loads(wag("runs", "--json").out)["runs"]
    assert [run["kind"] for run in listed] == ["sweep", "trial", "trial", "run"]
    assert listed[3]["metrics"].keys() | {"score", "rank"} == listed[1]["metrics"].keys()
    _, out, err = wag("runs", "--limit", "1")
    assert (ids[3][:8] in out, "1 older run not listed" in err) == (False, True)
    assert "no runs of `other`" in wag("runs", "--study", "other").err


def test_a_comparison_shows_what_differs_and_warns_of_other_prices(stocked, wag):
    ids = stocked.run.run_id[:8], stocked.sweep.trials[0].run_id[:8]
    status, out, err = wag("compare", *ids)
    rows = {line.split()[0]: " ".join(line.split()[1:]) for line in out.splitlines() if line}
    assert (status, rows["let.sigma"], rows["let.price"]) == (0, "0.1 0.01", "70 $/STB 80 $/STB")
    assert "reservoir.grid" not in rows
    assert rows["Setting"] == "field price=70 $/STB sigma=0.01"
    assert money(stocked.run.final.min) in rows["Worst"]
    assert "different economics" in err
    assert Path(f"comparison-{'-'.join(ids)}.html").read_text().count("data:image/png") == 2


def test_comparing_a_sweep_compares_its_trials_best_first(stocked, wag):
    runs = json.loads(wag("compare", stocked.sweep.run_id, "--json").out)["runs"]
    ranked = [(trial.run_id, pytest.approx(trial.score)) for trial in stocked.sweep.ranked]
    assert [(run["run_id"], run["final"]["mean"]) for run in runs] == ranked


def test_a_report_is_the_logged_one_and_needs_no_study(stocked, wag, store):
    Path("field.wag").unlink()
    for run_id, arguments in (
        (stocked.run.run_id, [stocked.run.run_id]),
        (stocked.sweep.run_id, []),
    ):
        saved = Path(wag("report", *arguments).out.strip())
        assert saved.read_bytes() == store.download(run_id, "report.html").read_bytes()


def test_a_sweep_that_was_stopped_is_reported_as_far_as_it_got(stocked, wag, store):
    store.set_status(stocked.sweep.run_id, "interrupted")
    assert wag("report", "-o", "so-far.html").status == 0
    assert "The sweep has not finished" in Path("so-far.html").read_text()


def test_a_run_can_be_had_in_one_picture(stocked, wag):
    assert wag("report", stocked.run.run_id, "-o", "slide.png").status == 0
    assert Path("slide.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["report", "-o", "field.wag"], "should end in `.html`"),
        (["compare", "-o", "field.wag"], "should end in `.html`"),
        (["report", "-o", "sweep.png"], "the picture is of one run"),
        (["report", "-o", "nowhere/page.html"], "nowhere/page.html: No such file"),
        (["report", "zzz"], "there is no run `zzz`"),
        (["compare", "latest", "latest"], "two different runs"),
        (["report", "--tracking-uri", "sqlite:///typo/mlflow.db"], "there are no runs in"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused_and_writes_nothing(wag, project, arguments, cause):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in project.iterdir()}

    before = files()
    status, out, err = wag(*arguments)
    assert (status, out, files()) == (2, "", before)
    assert cause in err


def test_mlflows_pages_rank_a_sweeps_trials_and_show_the_reports(stocked, store, page, mlflow_ui):
    from playwright.sync_api import expect

    port, requests = int(mlflow_ui.rpartition(":")[2]), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(store.table_url(store.find(), port))
    page.get_by_role("link", name=stocked.sweep.best.label).wait_for()

    def cells(column):
        return page.locator(f'.ag-cell[col-id="{column}"]')

    for row, trial in enumerate(stocked.sweep.ranked):
        for column, text in (
            ("metrics.`rank`", str(row + 1)),
            ("params.`let.sigma`", trial.params["sigma"]),
            ("metrics.`npv_millions`", f"{trial.score / 1e6:.5g}"),
        ):
            cell = page.locator(f'.ag-row[row-index="{row}"]').locator(cells(column))
            expect(cell).to_have_text(text, timeout=60_000)
            expect(cell).to_be_in_viewport(ratio=0.9)
        page.locator(f'.ag-row[row-index="{row}"]').get_by_role("checkbox").check()
    page.get_by_role("button", name="Compare", exact=True).click()
    page.get_by_text("Comparing 2 Runs").first.wait_for()

    for run_id, opening, pictures in (
        (stocked.sweep.run_id, stocked.sweep.best.label, 1),
        (stocked.run.run_id, "Gain in mean NPV", 9),
    ):
        page.goto(store.url(run_id, port).replace("?", "/artifacts?"))
        page.get_by_text("report.html", exact=True).click()
        report = page.frame_locator("iframe")
        report.get_by_text(run_id).wait_for()
        assert report.locator("h1").inner_text() == MARKUP
        assert opening in report.locator(".headlines").inner_text()
        drawn = "images => Promise.all(images.map(i => i.decode().then(() => i.naturalWidth)))"
        assert report.locator("img").evaluate_all(drawn) == [1200] * pictures
    assert [url for url in requests if not url.startswith((mlflow_ui, "blob:", "data:"))] == []
