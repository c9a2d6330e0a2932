"""Asking Slurm, PBS or LSF what has become of a job."""

import re
import subprocess
from dataclasses import dataclass

_PATIENCE = 20  # seconds for an answer


@dataclass(frozen=True)
class _Dialect:
    command: str  # takes the job's id
    ended: str
    reason: str  # why it waits
    hopeless: str = "(?!)"  # reasons that no wait will cure


_DIALECTS = {
    "slurm": _Dialect(
        "squeue --noheader --states=all --format=%T:%r --jobs",
        ended=r"^(BOOT_FAIL|CANCELLED|COMPLET\w+|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED"
        r"|TIMEOUT):|Invalid job id",
        reason=r"^PENDING:(?!None$)(.+)",
        # By default Slurm takes a job that breaks a limit, and leaves it waiting for ever.
        hopeless=r"PartitionTimeLimit|PartitionConfig|BadConstraints|Invalid\w+|\w+NotAllowed"
        r"|\w+Max\w+Per(Job|Node)(Limit)?",
    ),
    "pbs": _Dialect(
        "qstat -f",
        ended=r"job_state = [CEF]|Unknown Job Id|Job has finished",
        reason=r"comment = ((?:Not Running|Can Never Run).*)",
        hopeless=r"Can Never Run.*",
    ),
    "lsf": _Dialect(
        "bjobs -noheader -o stat", ended=r"^(DONE|EXIT)\b|is not found", reason=r"^(PSUSP)\b"
    ),
}


@dataclass(frozen=True)
class JobState:
    """A queue that does not answer says nothing: the job has not ended, and has no reason."""

    ended: bool = False
    reason: str | None = None
    hopeless: bool = False


def job_state(system: str, job_id: str) -> JobState:
    dialect = _DIALECTS[system]
    try:
        answer = subprocess.run(
            [*dialect.command.split(), job_id],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=_PATIENCE,
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.TimeoutExpired):
        return JobState()
    if re.search(dialect.ended, answer, re.MULTILINE):
        return JobState(ended=True)
    if waits := re.search(dialect.reason, answer, re.MULTILINE):
        reason = waits[1].strip()
        return JobState(reason=reason, hopeless=bool(re.fullmatch(dialect.hopeless, reason)))
    return JobState()
