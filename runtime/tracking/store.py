"""The runs in MLflow."""

import itertools
import json
import math
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from urllib.parse import urlencode

from wagopt.runtime.display.wording import safe_name
from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.result import Status
from wagopt.runtime.tracking import client as mlflow
from wagopt.runtime.tracking.folder import RunFolder
from wagopt.runtime.tracking.info import RunInfo
from wagopt.runtime.tracking.location import UI_PORT, locate, without_password
from wagopt.runtime.tracking.view import view_of

Reading = tuple[str, int, float]  # a metric's key, step and value

_MLFLOW_STATUS: dict[Status, str] = {
    "running": "RUNNING",
    "finished": "FINISHED",
    "failed": "FAILED",
    "interrupted": "KILLED",
    "pruned": "KILLED",
}
_LONGEST_VALUE = 6000
_VIEW = "wagopt"  # the name under which an experiment keeps our table
WRITER_TAG = "wag.writer"  # on a server: the identity of the folder that has the latest of a run


class TrackingError(RunError):
    """MLflow cannot be reached, or refused."""


class Store:
    """Opens a store, and creates a SQLite one that is not there yet."""

    def __init__(self, uri: str | None = None) -> None:
        self.location = locate(uri)
        self.held: dict[str, bool] = {}  # by `hold_run`, and whether to let go of each at the end
        with self._guarded():
            self._client = mlflow.connect(self.location)

    def folder(self, run_id: str) -> RunFolder:
        return RunFolder(self.location.runs / safe_name(run_id))

    def is_here(self, run_id: str) -> bool:
        """Whether its folder here has the latest of a run. On a server another's may."""
        if not self.location.shared or run_id in self.held:
            return True
        return self.folder(run_id).path.exists() and self.is_writer(run_id, self.tags(run_id))

    def is_writer(self, run_id: str, tags: Mapping[str, str]) -> bool:
        """The same, of a run whose tags are at hand."""
        folder = self.folder(run_id)
        if not self.location.shared:
            return True
        if WRITER_TAG in tags:
            return tags[WRITER_TAG] == folder.identity
        return folder.artifacts.exists()  # the first release set no such tag

    def tags(self, run_id: str) -> dict[str, str]:
        with self._guarded():
            return dict(self._client.get_run(run_id).data.tags)

    def is_at_rest(self, run_id: str) -> bool:
        """Whether MLflow has been told that it stopped, which is the last thing that it is told."""
        with self._guarded():
            return bool(self._client.get_run(run_id).info.status != "RUNNING")

    def create_run(
        self,
        experiment: str,
        name: str,
        *,
        parent: str | None = None,
        tags: Mapping[str, str] = {},
        params: Mapping[str, str] = {},
    ) -> str:
        self.location.require_writable()
        nesting = {"mlflow.parentRunId": parent} if parent else {}
        with self._guarded():
            if parent:  # MLflow nests runs only within one experiment
                experiment_id = self._client.get_run(parent).info.experiment_id
            else:
                experiment_id = self._experiment(experiment[:400])
            all_tags = _entries({"wag.kind": "run", **nesting, **tags})
            run = self._client.create_run(experiment_id, tags=all_tags, run_name=name[:250])
            run_id: str = run.info.run_id
            entries = [mlflow.Param(*entry) for entry in _entries(params).items()]
            self._client.log_batch(run_id, params=entries)
        if self.location.shared:
            self.folder(run_id).give_identity()
            self.set_tags(run_id, {WRITER_TAG: str(self.folder(run_id).identity)})
        return run_id

    def log_metrics(self, run_id: str, metrics: Mapping[str, float], step: int = 0) -> None:
        self.log_readings(run_id, [(key, step, value) for key, value in metrics.items()])

    def log_readings(self, run_id: str, readings: Sequence[Reading]) -> None:
        """Leaves out what is not finite, which MLflow would clamp."""
        now = int(1000 * time.time())
        metrics = [
            mlflow.Metric(safe_name(key), value, now, step)
            for key, step, value in readings
            if math.isfinite(value)
        ]
        with self._guarded():
            self._client.log_batch(run_id, metrics=metrics)

    def readings(self, run_id: str) -> list[Reading]:
        with self._guarded():
            return [
                (key, metric.step, metric.value)
                for key in self._client.get_run(run_id).data.metrics
                for metric in self._client.get_metric_history(run_id, key)
            ]

    def set_tags(self, run_id: str, tags: Mapping[str, str]) -> None:
        entries = [mlflow.RunTag(*entry) for entry in _entries(tags).items()]
        with self._guarded():
            self._client.log_batch(run_id, tags=entries)

    def remove_tag(self, run_id: str, key: str) -> None:
        with self._guarded():
            if key in self._client.get_run(run_id).data.tags:
                self._client.delete_tag(run_id, key)

    def set_status(self, run_id: str, status: Status) -> None:
        self.set_tags(run_id, {"wag.status": status})
        with self._guarded():
            if status == "running":
                self._client.update_run(run_id, status="RUNNING")
            else:
                self._client.set_terminated(run_id, _MLFLOW_STATUS[status])

    def log_files(self, run_id: str, folder: Path) -> None:
        with self._guarded():
            own = self.folder(run_id).artifacts
            shown = self._client.get_run(run_id).info.artifact_uri
            if not (folder == own and shown == own.as_uri()):
                self._client.log_artifacts(run_id, str(folder))
                for path in self.folder(run_id).newer if folder == own else ():
                    self._client.log_artifact(run_id, str(path))

    def download(self, run_id: str, name: str) -> Path:
        """An artifact as a file on this machine."""
        own = self.folder(run_id).latest(name)
        return own if own.exists() and self.is_here(run_id) else self.fetch(run_id, name)

    def fetch_all(self, run_id: str, target: Path) -> None:
        target.mkdir()
        with self._guarded():
            self._client.download_artifacts(run_id, "", str(target))

    def fetch(self, run_id: str, name: str) -> Path:
        """MLflow's copy of an artifact."""
        folder = self.folder(run_id)
        with self._guarded():
            parent = name.rpartition("/")[0] or None
            if name not in [file.path for file in self._client.list_artifacts(run_id, parent)]:
                raise UsageError(f"run {run_id} has no {name}")
            downloads = folder.path / "downloads"
            downloads.mkdir(parents=True, exist_ok=True)
            return Path(self._client.download_artifacts(run_id, name, str(downloads)))

    def runs(self, tags: Mapping[str, str] = {}, limit: int | None = None) -> list[RunInfo]:
        """Our runs that have all these tags, newest first."""
        wanted = _entries(tags).items()
        # MLflow's filters have no escape for quotes, so they only narrow the search.
        narrowing = [f"tags.`{k}` = '{v}'" for k, v in wanted if re.fullmatch(r"[\w.\-]+", v)]
        query = " and ".join(["tags.`wag.kind` LIKE '%'", *narrowing])
        with self._guarded():
            found = (run for run in self._search(query) if wanted <= run.tags.items())
            return list(itertools.islice(found, limit))

    def find(self, run: str | None = None) -> RunInfo:
        """The run whose id starts with `run`; the latest for None or `latest`."""
        if run is None or run == "latest":
            matches = self.runs(limit=1)
            if not matches:
                raise UsageError(f"there are no runs in {self.location}")
            return matches[0]
        prefix = run.strip().lower()
        whole = re.fullmatch(r"[0-9a-f]{32}", prefix)
        query = f"attributes.run_id = '{prefix}'" if whole else "tags.`wag.kind` LIKE '%'"
        with self._guarded():
            matches = [info for info in self._search(query) if info.run_id.startswith(prefix)]
        if not matches:
            raise UsageError(f"there is no run `{run}` in {self.location}; `wag runs` lists them")
        if len(matches) > 1:
            raise UsageError(f"{len(matches)} runs have an id that starts with `{run}`")
        return matches[0]

    def url(self, run_id: str | None, port: int = UI_PORT, among_others: bool = False) -> str:
        """A run's page, or its experiment's list: on the server, or where `wag ui` shows it."""
        base = str(self.location) if self.location.is_server else f"http://127.0.0.1:{port}"
        page = "experiments"
        if run_id:
            with self._guarded():
                experiment = self._client.get_run(run_id).info.experiment_id
            page += f"/{experiment}/runs" + ("" if among_others else f"/{run_id}")
        return f"{base}/#/{page}?workflowType=machine_learning"

    def table_url(self, run: RunInfo, port: int = UI_PORT) -> str:
        """The table of a run's study; of a sweep or a trial, the sweep's trials by rank."""
        runs = [each for each in self.runs() if each.experiment == run.experiment]
        sweep_id = run.run_id if run.kind == "sweep" else run.tags.get("wag.sweep")
        view = view_of(runs, next((each for each in runs if each.run_id == sweep_id), None))
        try:
            with self._guarded():
                experiment = self._client.get_run(run.run_id).info.experiment_id
                tag = f"mlflow.sharedViewState.{_VIEW}"
                self._client.set_experiment_tag(experiment, tag, json.dumps(view))
            query = {"viewStateShareKey": _VIEW}
        except TrackingError:  # a store that we may only read: an address cannot choose columns
            query = {key: str(view[key]) for key in ("searchFilter", "orderByKey")}
            query["orderByAsc"] = json.dumps(view["orderByAsc"])
        return f"{self.url(run.run_id, port, among_others=True)}&{urlencode(query)}"

    def _search(self, query: str) -> Iterator[RunInfo]:
        names: dict[str, str] = {}
        token = None
        while page := self._client.search_experiments(page_token=token):
            names |= {experiment.experiment_id: experiment.name for experiment in page}
            if not (token := page.token):
                break
        while runs := self._client.search_runs(list(names), query, page_token=token):
            yield from (self._info(run, names[run.info.experiment_id]) for run in runs)
            if not (token := runs.token):
                break

    def _info(self, run: mlflow.Run, experiment: str) -> RunInfo:
        info, data = run.info, run.data
        folder = self.folder(info.run_id)
        ours = [status for status, name in _MLFLOW_STATUS.items() if name == info.status]
        status: Status = ours[0] if ours else "running"
        if data.tags.get("wag.status") == "pruned":
            status = "pruned"
        if status == "running" and self.is_writer(info.run_id, data.tags) and not folder.alive:
            status = "interrupted"
        started = datetime.fromtimestamp(info.start_time / 1000).astimezone()
        identity = (info.run_id, info.run_name, experiment, status, started)
        return RunInfo(*identity, data.params, data.metrics, data.tags)

    def _experiment(self, name: str) -> str:
        """A deleted experiment keeps its name, so its successor gets a number."""
        tags = {"mlflow.experimentKind": "custom_model_development"}
        artifacts = None
        if self.location.database:
            tags[mlflow.LOCAL_TAG], artifacts = "true", self.location.runs.as_uri()
        number = 1
        while True:
            candidate = name if number == 1 else f"{name} ({number})"
            found = self._client.get_experiment_by_name(candidate)
            if found is None:
                try:
                    return self._client.create_experiment(candidate, artifacts, tags)
                except mlflow.MlflowException as error:
                    if error.error_code != "RESOURCE_ALREADY_EXISTS":  # else another run won
                        raise
            elif found.lifecycle_stage == "active":
                return str(found.experiment_id)
            else:
                number += 1

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """MLflow lets through the errors of SQLAlchemy, requests and each artifact store."""
        try:
            yield
        except (UsageError, TrackingError):
            raise
        except Exception as error:
            cause = without_password(str(error).strip().partition("\n")[0])
            if "Max retries exceeded" in cause or "timeout" in cause:
                cause = "the server does not answer"
            raise TrackingError(f"cannot use MLflow at {self.location}: {cause}") from error


def _entries(entries: Mapping[str, str]) -> dict[str, str]:
    """Within MLflow's limits. Keys that become alike are kept apart."""
    fitted: dict[str, str] = {}
    for key, value in entries.items():
        key = safe_name(key)
        while key in fitted:
            key += "_"
        fitted[key] = value if len(value) <= _LONGEST_VALUE else value[: _LONGEST_VALUE - 1] + "…"
    return fitted
