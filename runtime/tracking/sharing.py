"""Runs on a server that several working folders use: who may write one, and handing it over.

A folder marks a run with a tag of its own while it works on it. It sets the tag and then looks for
anyone else's, so of two that try at once, at least one sees the other and withdraws.
"""

import getpass
import shutil
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.tracking.folder import RESULT, RunFolder
from wagopt.runtime.tracking.store import WRITER_TAG, Store, TrackingError

_HELD = "wag.held_by."
_STATE = "state"  # the folder of a server's artifacts that has the checkpoint


class TakenOver(TrackingError):
    """Another folder has gone on with a run that this one was working on."""


@contextmanager
def hold_run(store: Store, run_id: str) -> Iterator[None]:
    """The sole right to write a run, whose folder here is then up to date. It may be nested."""
    folder = store.folder(run_id)
    if run_id in store.held:
        yield
        return
    with folder.hold():
        if store.location.shared:
            _claim(store, run_id)
        store.held[run_id] = True
        try:
            yield
        finally:
            if store.held.pop(run_id) and store.location.shared:
                with suppress(TrackingError):
                    if store.is_at_rest(run_id):
                        store.remove_tag(run_id, _own_tag(folder))


def keep_claim(store: Store, run_id: str) -> None:
    """For a run of which the server lacks something: no other folder may go on with it."""
    if run_id in store.held:
        store.held[run_id] = False


def confirm_claim(store: Store, run_id: str) -> None:
    """Before each write, since a person may have removed the tag to free the run."""
    if store.location.shared and not store.is_writer(run_id, store.tags(run_id)):
        raise TakenOver(f"run {run_id} has been taken over from another folder")


def send_checkpoint(store: Store, run_id: str) -> None:
    checkpoint = store.folder(run_id).checkpoint
    if store.location.shared and checkpoint.exists():
        with TemporaryDirectory() as name:  # the run may replace it meanwhile
            (state := Path(name) / _STATE).mkdir()
            try:
                shutil.copy(checkpoint, state)
            except OSError as error:
                raise TrackingError(f"cannot copy {checkpoint} for MLflow: {error}") from error
            store.log_files(run_id, Path(name))


def _own_tag(folder: RunFolder) -> str:
    return f"{_HELD}{folder.identity}"


def _claim(store: Store, run_id: str) -> None:
    folder = store.folder(run_id)
    folder.give_identity()
    own = _own_tag(folder)
    before = store.tags(run_id)
    _refuse_if_held(run_id, before, own)
    store.set_tags(run_id, {own: f"{_user()} on {socket.gethostname()}, in {store.location.root}"})
    try:
        tags = store.tags(run_id)
        _refuse_if_held(run_id, tags, own)
        if not store.is_writer(run_id, tags):
            _fetch(store, run_id)
        store.set_tags(run_id, {WRITER_TAG: str(folder.identity)})
    except BaseException:
        with suppress(RunError):
            if own not in before:
                store.remove_tag(run_id, own)
        raise


def _refuse_if_held(run_id: str, tags: dict[str, str], own: str) -> None:
    for key, holder in tags.items():
        if key.startswith(_HELD) and key != own:
            raise UsageError(
                f"run {run_id} is held by {holder}: it is running there, or was cut off\n"
                "  help: resume it there; or, if it has stopped for good, "
                f"delete its tag `{key}` on its page in MLflow, and try again"
            )


def _fetch(store: Store, run_id: str) -> None:
    """The server's files take the place of those here, which are set aside."""
    folder = store.folder(run_id)
    try:
        store.fetch(run_id, f"{_STATE}/{folder.checkpoint.name}")
    except UsageError:
        raise UsageError(
            f"the server has no checkpoint of run {run_id}; resume it in the folder where it began"
        ) from None
    with TemporaryDirectory(dir=folder.path) as name:
        fetched = Path(name) / "artifacts"
        store.fetch_all(run_id, fetched)
        (fetched / "verification.json").unlink(missing_ok=True)  # anyone may write a newer one
        if store.find(run_id).status != "finished":  # an earlier attempt's
            (fetched / RESULT).unlink(missing_ok=True)
        earlier = [
            path for kind in ("artifacts", "newer", "*.npz") for path in folder.path.glob(kind)
        ]
        aside = folder.path / f"earlier-{time.time_ns()}"
        for path in earlier:
            aside.mkdir(exist_ok=True)
            path.rename(aside / path.name)
        (fetched / _STATE / folder.checkpoint.name).rename(folder.checkpoint)
        shutil.rmtree(fetched / _STATE)
        fetched.rename(folder.artifacts)


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):  # as in a container, under an id with no name
        return "someone"
