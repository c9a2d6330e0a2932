"""A Windows job object, whose processes end when it is closed or its owner dies."""

import ctypes
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import wintypes

assert sys.platform == "win32"

# A process starts suspended, so that it has no children before it is in the job. In a group of
# its own, it does not hear Ctrl-C.
CREATION_FLAGS = 0x4 | subprocess.CREATE_NEW_PROCESS_GROUP

_KILL_ON_CLOSE = 0x2000
_ACCOUNTING, _EXTENDED_LIMITS = 1, 9  # kinds of information
_PATIENCE = 5.0  # seconds for the processes to let go of their files
_kernel = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateJobObjectW.restype = wintypes.HANDLE


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION of 64-bit Windows, but for what stays zero."""

    _fields_ = (
        ("times", ctypes.c_int64 * 2),
        ("flags", ctypes.c_uint32),
        ("rest", ctypes.c_int64 * 15),
    )


class _Accounts(ctypes.Structure):
    """JOBOBJECT_BASIC_ACCOUNTING_INFORMATION."""

    _fields_ = (
        ("times", ctypes.c_int64 * 4),
        ("earlier", ctypes.c_uint32 * 2),
        ("active", ctypes.c_uint32),
        ("ended", ctypes.c_uint32),
    )


@contextmanager
def in_job(process: subprocess.Popen[bytes]) -> Iterator[None]:
    """Lets go a process that began with `CREATION_FLAGS`, and at the end kills all it started."""
    job = wintypes.HANDLE(_kernel.CreateJobObjectW(None, None))
    handle = wintypes.HANDLE(int(process._handle))
    limits = _Limits(flags=_KILL_ON_CLOSE)
    try:
        if not (
            job
            and _kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, *_passed(limits))
            and _kernel.AssignProcessToJobObject(job, handle)
        ):
            raise ctypes.WinError(ctypes.get_last_error())
        if status := ctypes.WinDLL("ntdll").NtResumeProcess(handle):
            raise OSError(f"the process could not be resumed (status {status & 0xFFFFFFFF:#x})")
        yield
    finally:
        _kernel.TerminateJobObject(job, 1)
        process.kill()  # if it never got into the job
        deadline, accounts = time.monotonic() + _PATIENCE, _Accounts()
        while time.monotonic() < deadline:
            known = _kernel.QueryInformationJobObject(job, _ACCOUNTING, *_passed(accounts), None)
            if not (known and accounts.active):
                break
            time.sleep(0.01)
        _kernel.CloseHandle(job)


def _passed(structure: ctypes.Structure) -> tuple[object, int]:
    return ctypes.byref(structure), ctypes.sizeof(structure)
