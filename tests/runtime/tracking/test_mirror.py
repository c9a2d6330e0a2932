import shutil
import sys
import time

import pytest
from mishaps import essence
from servers import tracking_server

import wagopt
from wagopt.runtime.tracking.store import Store

pytestmark = pytest.mark.usefixtures("no_reports", "short_iterations")


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_a_server_that_goes_away_loses_nothing_and_is_caught_up(
    tiny_study, store, tmp_path, template_store, free_port, caplog, wag, monkeypatch
):
    monkeypatch.setattr("wagopt.runtime.tracking.mirror._INTERVAL", 0.1)
    unbroken = wagopt.run(tiny_study)
    shutil.copy(template_store, tmp_path)
    uri = f"http://127.0.0.1:{free_port}"
    with tracking_server(tmp_path, free_port) as kill:

        def progress(result):
            if len(result.history) == 3:
                while len(Store(uri).readings(result.run_id)) < 21:
                    time.sleep(0.2)
                kill()

        result = wagopt.run(tiny_study, tracking_uri=uri, progress=progress)
    assert essence(result) == essence(unbroken)
    assert f"`wag resume {result.run_id}` sends MLflow the rest" in caplog.text
    status, _, err = wag("resume", "--tracking-uri", uri)
    assert (status, err) == (1, f"error: cannot use MLflow at {uri}: the server does not answer\n")

    with tracking_server(tmp_path, free_port):
        assert wag("resume", "--tracking-uri", uri).status == 0
        server = Store(uri)
        assert server.find().status == "finished"
        assert sorted(server.readings(result.run_id)) == sorted(store.readings(unbroken.run_id))
        monkeypatch.chdir(tmp_path)  # as a colleague would, without the run's folder
        assert essence(wagopt.load(tracking_uri=uri)) == essence(unbroken)
