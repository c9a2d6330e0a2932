"""One process's work on a run, and the record that it leaves however it ends."""

import gzip
import io
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.runtime.errors import RunError, cause_of
from wagopt.runtime.execute import open_executor
from wagopt.runtime.profiles.cash import CASH_FLOW, cash_flow_csv
from wagopt.runtime.profiles.figures import project_result
from wagopt.runtime.profiles.forecast import Forecast
from wagopt.runtime.profiles.table import PROFILES, write_profiles
from wagopt.runtime.report import write_artifacts
from wagopt.runtime.result import Result, Status
from wagopt.runtime.run.events import Advanced, Listener, Notice, Prune
from wagopt.runtime.run.optimization import Optimization
from wagopt.runtime.run.replay import Replay, replay
from wagopt.runtime.tracking.folder import RESULT
from wagopt.runtime.tracking.mirror import Mirror
from wagopt.runtime.tracking.sharing import TakenOver
from wagopt.runtime.tracking.store import Store

_PATIENCE = 3.0  # seconds for MLflow after Ctrl-C


class Attempt:
    """The caller holds the run's lock."""

    def __init__(self, store: Store, run_id: str, plan: Plan, listener: Listener) -> None:
        self._plan, self._listener = plan, listener
        self._folder = store.folder(run_id)
        self._optimization = Optimization(plan, self._folder, run_id)
        (self._folder.artifacts / RESULT).unlink(missing_ok=True)
        self._mirror = Mirror(store, self._optimization.saved)
        self._announced: Result | None = None
        self._warned = False

    def run(self, workers: int | None) -> None:
        try:
            with closing(open_executor(self._plan, workers)) as executor:
                optimization = self._optimization
                optimization.run(executor, self._listener, self._announce)
                again = replay(self._plan, optimization.saved, executor, optimization.failure_log)
            result = self._result("finished").model_copy(update={"held_out": again.held_out})
            with self._dispensable("the profiles could not be written"):
                result = self._keep_profiles(result, again) if again.after else result
            self._report(result, again)
            self._keep(result)
        except Prune:
            self._stop("pruned")
        except OSError as error:
            reason = cause_of(error)
            self._stop("failed", reason)
            raise RunError(reason) from error
        except Exception as error:
            self._stop("failed", str(error) or type(error).__name__)
            raise
        except BaseException:
            self._stop("interrupted")
            raise
        else:
            self._close(result)

    def _announce(self) -> None:
        result, last = self._optimization.saved, self._announced
        self._mirror.latest = result
        if isinstance(self._mirror.trouble, TakenOver):
            raise self._mirror.trouble
        if self._mirror.trouble and not self._warned:
            self._listener(Notice(f"{self._mirror.trouble}; the run goes on"))
            self._warned = True
        if last is None or (len(last.history), last.stages) != (len(result.history), result.stages):
            self._announced = result
            self._listener(Advanced(result))

    def _result(self, status: Status, error: str | None = None) -> Result:
        failures = self._optimization.failure_log.failures
        changes = {"status": status, "error": error, "failures": failures}
        return self._optimization.saved.model_copy(update=changes)

    def _keep_profiles(self, result: Result, again: Replay) -> Result:
        plan, folder = self._plan, self._folder
        forecast, packed = Forecast(plan, again.after, again.members), io.BytesIO()
        with gzip.open(packed, "wt", compresslevel=3, encoding="utf-8", newline="") as file:
            write_profiles(forecast, file)
        folder.write(folder.artifacts / PROFILES, packed.getvalue())
        folder.write_artifact(CASH_FLOW, cash_flow_csv(forecast))
        project = project_result(forecast, plan.controls.schedule(np.array(result.logits)))
        return result.model_copy(update={"project": project})

    def _report(self, result: Result, again: Replay) -> None:
        with self._dispensable("the report could not be drawn"):
            folder = self._folder.artifacts
            write_artifacts(self._plan, result, again.before, again.after, folder, again.members)

    @contextmanager
    def _dispensable(self, failure: str) -> Iterator[None]:
        try:
            yield
        except OSError:
            raise
        except Exception as error:  # hours of simulation must not fail over a picture
            self._listener(Notice(f"{failure}: {error!r}"))

    def _keep(self, result: Result) -> None:
        self._folder.write_artifact(RESULT, result.model_dump_json())

    def _stop(self, status: Status, error: str | None = None) -> None:
        with suppress(Exception):  # saving may be what failed; then the last checkpoint stands
            self._optimization.save()
        result = self._result(status, error)
        with suppress(OSError):
            self._keep(result)
            if status == "failed":
                self._report(result, Replay())
        self._close(result, _PATIENCE if status == "interrupted" else None)

    def _close(self, result: Result, patience: float | None = None) -> None:
        if self._mirror.close(result, patience):
            return
        if isinstance(self._mirror.trouble, TakenOver):
            self._listener(Notice(f"What was done here since is only in {self._folder.path}"))
        else:
            self._listener(
                Notice(
                    f"{self._mirror.trouble or 'MLflow is slow'}. The run is safe in "
                    f"{self._folder.path}; `wag resume {result.run_id}` sends MLflow the rest"
                )
            )
