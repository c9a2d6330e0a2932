import socket
import ssl
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest


def test_a_broken_connection_leaves_the_others_whole(tmp_path):
    pytest.importorskip("distributed")
    from wagopt.runtime.execute.dask_keys import make_keys

    keys = make_keys(tmp_path)
    listening = keys.get_listen_args("scheduler")["ssl_context"]
    calling = keys.get_connection_args("worker")["ssl_context"]
    with ExitStack() as stack, ThreadPoolExecutor() as pool:

        def connected():
            here, there = socket.socketpair()
            job = pool.submit(calling.wrap_socket, there)
            ours = stack.enter_context(listening.wrap_socket(here, server_side=True))
            return ours, stack.enter_context(job.result())

        (lost, killed), (idle, _) = connected(), connected()
        idle.setblocking(False)
        killed.close()
        with pytest.raises(OSError):
            lost.send(b"a task")
        with pytest.raises(ssl.SSLWantReadError):
            idle.recv(1)
